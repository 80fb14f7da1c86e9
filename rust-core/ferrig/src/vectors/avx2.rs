//! Transposes for AVX2, which shuffles quickly only within each half of a vector.

use std::arch::x86_64::*;

use bytemuck::cast;
use fearless_simd::{Avx2, Level, f32x16, kernel, prelude::*};

/// `None` for AVX-512 too.
#[inline(always)]
pub fn as_widest<S: Simd>(simd: S) -> Option<Avx2> {
    if let Level::Avx2(token) = simd.level() { Some(token) } else { None }
}

/// Without `IN_ORDER`, each eight lanes hold their even items and then their odd ones.
#[inline(always)]
pub fn to_columns<S: Simd, const IN_ORDER: bool>(token: Avx2, rows: [f32x16<S>; 4]) -> [f32x16<S>; 4] {
    let [mut early, mut late]: [[__m256; 4]; 2] = cast(unpack(rows));
    if IN_ORDER {
        (early, late) = (pair_with_fourth(token, early), pair_with_fourth(token, late));
    }
    let ([a, b, c, d], [e, f, g, h]) = (transpose_halves(token, early), transpose_halves(token, late));
    pack(rows[0].simd, cast([a, e, b, f, c, g, d, h]))
}

#[inline(always)]
pub fn to_rows<S: Simd, const IN_ORDER: bool>(token: Avx2, columns: [f32x16<S>; 4]) -> [f32x16<S>; 4] {
    let [a, e, b, f, c, g, d, h]: [__m256; 8] = cast(unpack(columns));
    let (mut early, mut late) =
        (transpose_halves(token, [a, b, c, d]), transpose_halves(token, [e, f, g, h]));
    if IN_ORDER {
        (early, late) = (pair_with_next(token, early), pair_with_next(token, late));
    }
    pack(columns[0].simd, cast([early, late]))
}

#[inline(always)]
pub fn transpose_doubles<S: Simd>(token: Avx2, simd: S, [a, b, c, d]: [S::f64s; 4]) -> [S::f64s; 4] {
    let mut numbers = [[0.0; 4]; 4];
    for (vector, numbers) in [a, b, c, d].into_iter().zip(&mut numbers) {
        vector.store_slice(numbers);
    }
    let [a, b, c, d]: [[f64; 4]; 4] = cast(transpose_four(token, cast(numbers)));
    [
        S::f64s::from_slice(simd, &a),
        S::f64s::from_slice(simd, &b),
        S::f64s::from_slice(simd, &c),
        S::f64s::from_slice(simd, &d),
    ]
}

#[inline(always)]
fn unpack<S: Simd>([a, b, c, d]: [f32x16<S>; 4]) -> [[f32; 16]; 4] {
    [a.into(), b.into(), c.into(), d.into()]
}

#[inline(always)]
fn pack<S: Simd>(simd: S, [a, b, c, d]: [[f32; 16]; 4]) -> [f32x16<S>; 4] {
    [a.simd_into(simd), b.simd_into(simd), c.simd_into(simd), d.simd_into(simd)]
}

kernel!(
    /// From items 01 23 45 67 to 04 15 26 37.
    #[inline(always)]
    fn pair_with_fourth(token: Avx2, items: [__m256; 4]) -> [__m256; 4] {
        let [a, b, c, d] = items;
        let (lows, highs) = (_mm256_permute2f128_ps::<0x20>, _mm256_permute2f128_ps::<0x31>);
        [lows(a, c), highs(a, c), lows(b, d), highs(b, d)]
    }
);

kernel!(
    /// From items 04 15 26 37 to 01 23 45 67.
    #[inline(always)]
    fn pair_with_next(token: Avx2, items: [__m256; 4]) -> [__m256; 4] {
        let [a, b, c, d] = items;
        let (lows, highs) = (_mm256_permute2f128_ps::<0x20>, _mm256_permute2f128_ps::<0x31>);
        [lows(a, b), lows(c, d), highs(a, b), highs(c, d)]
    }
);

kernel!(
    /// Transposes the four low halves, and the four high ones.
    #[inline(always)]
    fn transpose_halves(token: Avx2, vectors: [__m256; 4]) -> [__m256; 4] {
        let [a, b, c, d] = vectors;
        let (early_xy, early_zw) = (_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b));
        let (late_xy, late_zw) = (_mm256_unpacklo_ps(c, d), _mm256_unpackhi_ps(c, d));
        let (firsts, seconds) = (_mm256_shuffle_ps::<0x44>, _mm256_shuffle_ps::<0xee>);
        [
            firsts(early_xy, late_xy),
            seconds(early_xy, late_xy),
            firsts(early_zw, late_zw),
            seconds(early_zw, late_zw),
        ]
    }
);

kernel!(
    #[inline(always)]
    fn transpose_four(token: Avx2, vectors: [__m256d; 4]) -> [__m256d; 4] {
        let [a, b, c, d] = vectors;
        let (lows, highs) = (_mm256_permute2f128_pd::<0x20>, _mm256_permute2f128_pd::<0x31>);
        let (even_xy, odd_xy, even_zw, odd_zw) = (lows(a, c), lows(b, d), highs(a, c), highs(b, d));
        [
            _mm256_unpacklo_pd(even_xy, odd_xy),
            _mm256_unpackhi_pd(even_xy, odd_xy),
            _mm256_unpacklo_pd(even_zw, odd_zw),
            _mm256_unpackhi_pd(even_zw, odd_zw),
        ]
    }
);
