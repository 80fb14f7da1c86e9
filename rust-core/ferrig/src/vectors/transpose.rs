//! Between items of four numbers, end to end, and one vector for each of the four.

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
    let [a, b, c, d] = rows;
    let ((early_xz, early_yw), (late_xz, late_yw)) = (a.deinterleave(b), c.deinterleave(d));
    let ((x, z), (y, w)) = (early_xz.deinterleave(late_xz), early_yw.deinterleave(late_yw));
    [x, y, z, w]
}

/// The inverse of [`to_columns`].
#[inline(always)]
pub fn to_rows<S: Simd>(columns: [f32x16<S>; 4]) -> [f32x16<S>; 4] {
    #[cfg(target_arch = "x86_64")]
    if let Some(token) = avx2::as_widest(columns[0].simd) {
        return avx2::to_rows::<S, true>(token, columns);
    }
    let [x, y, z, w] = columns;
    let ((early_xz, late_xz), (early_yw, late_yw)) = (x.interleave(z), y.interleave(w));
    let ((a, b), (c, d)) = (early_xz.interleave(early_yw), late_xz.interleave(late_yw));
    [a, b, c, d]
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
    let [a, b, c, d] = rows;
    let ((early_xz, early_yw), (late_xz, late_yw)) = (a.deinterleave(b), c.deinterleave(d));
    let ((x, z), (y, w)) = (early_xz.deinterleave(late_xz), early_yw.deinterleave(late_yw));
    [x, y, z, w]
}

/// The inverse of [`doubles_to_columns`].
#[inline(always)]
pub fn doubles_to_rows<S: Simd>(simd: S, columns: [S::f64s; 4]) -> [S::f64s; 4] {
    #[cfg(target_arch = "x86_64")]
    if let Some(token) = avx2::as_widest(simd) {
        return avx2::transpose_doubles(token, simd, columns);
    }
    let [x, y, z, w] = columns;
    let ((early_xz, late_xz), (early_yw, late_yw)) = (x.interleave(z), y.interleave(w));
    let ((a, b), (c, d)) = (early_xz.interleave(early_yw), late_xz.interleave(late_yw));
    [a, b, c, d]
}
