//! Between items of four numbers, end to end, and one vector for each of the four.

#![cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]

use fearless_simd::{f32x16, prelude::*};

#[cfg(target_arch = "x86_64")]
use super::avx2;

/// From sixteen items of four floats to one vector for each of the four.
#[inline(always)]
pub fn to_columns<S: Simd>(rows: [f32x16<S>; 4]) -> [f32x16<S>; 4] {
    #[cfg(target_arch = "x86_64")]
    if let Some(token) = avx2::as_widest(rows[0].simd) {
        return avx2::to_columns::<S, true>(token, rows);
    }
    unzip::<S, _>(rows)
}

/// The inverse of [`to_columns`].
#[inline(always)]
pub fn to_rows<S: Simd>(columns: [f32x16<S>; 4]) -> [f32x16<S>; 4] {
    #[cfg(target_arch = "x86_64")]
    if let Some(token) = avx2::as_widest(columns[0].simd) {
        return avx2::to_rows::<S, true>(token, columns);
    }
    zip::<S, _>(columns)
}

/// [`to_columns`], with the lanes in whichever order is quickest to reach.
#[inline(always)]
pub fn to_mixed_columns<S: Simd>(rows: [f32x16<S>; 4]) -> [f32x16<S>; 4] {
    #[cfg(target_arch = "x86_64")]
    if let Some(token) = avx2::as_widest(rows[0].simd) {
        return avx2::to_columns::<S, false>(token, rows);
    }
    to_columns(rows)
}

/// The inverse of [`to_mixed_columns`].
#[inline(always)]
pub fn from_mixed_columns<S: Simd>(columns: [f32x16<S>; 4]) -> [f32x16<S>; 4] {
    #[cfg(target_arch = "x86_64")]
    if let Some(token) = avx2::as_widest(columns[0].simd) {
        return avx2::to_rows::<S, false>(token, columns);
    }
    to_rows(columns)
}

/// From one item of four doubles for each lane, end to end, to one vector for each of the four.
#[inline(always)]
pub fn doubles_to_columns<S: Simd>(simd: S, rows: [S::f64s; 4]) -> [S::f64s; 4] {
    #[cfg(target_arch = "x86_64")]
    if let Some(token) = avx2::as_widest(simd) {
        return avx2::transpose_doubles(token, simd, rows);
    }
    unzip::<S, _>(rows)
}

/// The inverse of [`doubles_to_columns`].
#[inline(always)]
pub fn doubles_to_rows<S: Simd>(simd: S, columns: [S::f64s; 4]) -> [S::f64s; 4] {
    #[cfg(target_arch = "x86_64")]
    if let Some(token) = avx2::as_widest(simd) {
        return avx2::transpose_doubles(token, simd, columns);
    }
    zip::<S, _>(columns)
}

#[inline(always)]
fn unzip<S: Simd, V: SimdBase<S>>([a, b, c, d]: [V; 4]) -> [V; 4] {
    let ((early_xz, early_yw), (late_xz, late_yw)) = (a.deinterleave(b), c.deinterleave(d));
    let ((x, z), (y, w)) = (early_xz.deinterleave(late_xz), early_yw.deinterleave(late_yw));
    [x, y, z, w]
}

#[inline(always)]
fn zip<S: Simd, V: SimdBase<S>>([x, y, z, w]: [V; 4]) -> [V; 4] {
    let ((early_xz, late_xz), (early_yw, late_yw)) = (x.interleave(z), y.interleave(w));
    let ((a, b), (c, d)) = (early_xz.interleave(early_yw), late_xz.interleave(late_yw));
    [a, b, c, d]
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use fearless_simd::dispatch;

    use super::*;
    use crate::Cpu;

    fn check_floats<S: Simd>(simd: S) {
        let rows = from_fn(|row| f32x16::from_fn(simd, |lane| (16 * row + lane) as f32));
        let plain = |vectors: [f32x16<S>; 4]| vectors.map(<[f32; 16]>::from);
        assert_eq!(plain(to_columns(rows)), from_fn(|axis| from_fn(|item| (4 * item + axis) as f32)));
        assert_eq!(plain(to_rows(to_columns(rows))), plain(rows));
        let mixed = plain(to_mixed_columns(rows));
        assert_eq!(mixed, from_fn(|axis| mixed[0].map(|x| x + axis as f32)));
        assert_eq!(plain(from_mixed_columns(to_mixed_columns(rows))), plain(rows));
    }

    fn check_doubles<S: Simd>(simd: S) {
        let width = S::f64s::LEN;
        let rows = from_fn(|row| S::f64s::from_fn(simd, |lane| (width * row + lane) as f64));
        let plain = |vectors: [S::f64s; 4]| vectors.map(|vector| vector.as_slice().to_vec());
        let columns = doubles_to_columns(simd, rows);
        assert_eq!(
            plain(columns),
            from_fn(|axis| Vec::from_iter((0..width).map(|item| (4 * item + axis) as f64)))
        );
        assert_eq!(plain(doubles_to_rows(simd, columns)), plain(rows));
    }

    #[test]
    fn every_width_transposes_and_comes_back() {
        for cpu in Cpu::every_width() {
            dispatch!(cpu.level(), simd => (check_floats(simd), check_doubles(simd)));
        }
    }
}
