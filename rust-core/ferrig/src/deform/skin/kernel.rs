//! Skins one block, with one vertex in each lane of a vector.

use fearless_simd::prelude::*;

use super::Change;
use super::dual::DualPose;
use super::packets::{BLOCK, Block, Column, LANES};
use crate::deform::Weights;
use crate::geometry::{LARGEST_COORDINATE, Point};
use crate::vectors::prefetch_lines;
use crate::vectors::transpose::{doubles_to_columns, doubles_to_rows};

pub struct Frame<'a> {
    pub changes: &'a [Change],
    pub weights: Weights<'a>,
    /// With each vertex's share of it.
    pub dual: Option<(&'a DualPose, Weights<'a>)>,
}

type Triple<S> = [<S as Simd>::f64s; 3];

/// The lanes of a packet that one vector holds.
#[derive(Clone, Copy)]
struct Part<'a> {
    columns: &'a [Column],
    first_lane: usize,
}

/// False if a point that was touched is unusable.
#[inline(always)]
pub fn deform<S: Simd>(simd: S, frame: &Frame, block: &Block, start: usize, points: &mut [Point]) -> bool {
    // Separate copies of the loop, so that the linear one keeps its sums in registers.
    match frame.dual {
        None => run::<S, false>(simd, frame, block, start, points),
        Some(_) => run::<S, true>(simd, frame, block, start, points),
    }
}

#[inline(always)]
fn run<S: Simd, const DUAL: bool>(
    simd: S,
    frame: &Frame,
    block: &Block,
    start: usize,
    points: &mut [Point],
) -> bool {
    let mut rest = &block.columns[..];
    let mut usable = S::f64s::splat(simd, 0.0).simd_le(0.0);
    for (number, packet) in block.packets.iter().enumerate() {
        // Packets visit a block out of order, which defeats the processor's own prefetching.
        prefetch_lines(points, (BLOCK + LANES * number) * size_of::<Point>(), LANES / 2);
        let columns;
        (columns, rest) = rest.split_at(packet.column_count as usize);
        for index in 0..LANES / S::f64s::LEN {
            let part = Part { columns, first_lane: index * S::f64s::LEN };
            let vertices = &packet.vertices[part.first_lane..][..S::f64s::LEN];
            let (offset, [x, y, z, w]) = match frame.dual {
                Some((pose, shares)) if DUAL => {
                    let loaded @ [x, y, z, _] = load(simd, points, vertices);
                    let mut offset = dual_offset(simd, pose, part, [x, y, z]);
                    if !matches!(shares, Weights { envelope: 1.0, map: None }) {
                        let ([a, b, c], [d, e, f]) =
                            (transform::<S>(&blend(simd, frame.changes, part), [x, y, z]), offset);
                        let share = per_vertex(simd, shares, start, vertices).max(0.0).min(1.0);
                        offset = [share.mul_add(d - a, a), share.mul_add(e - b, b), share.mul_add(f - c, c)];
                    }
                    (offset, loaded)
                }
                _ => {
                    // The points come second: AVX2 has too few registers to hold them while it blends.
                    let matrix = blend(simd, frame.changes, part);
                    let loaded @ [x, y, z, _] = load(simd, points, vertices);
                    (transform::<S>(&matrix, [x, y, z]), loaded)
                }
            };
            // Taking away +0 keeps a coordinate of -0 as it is; adding it would not.
            let back = -per_vertex(simd, frame.weights, start, vertices);
            let x = x - offset[0].mul_add(back, 0.0);
            let y = y - offset[1].mul_add(back, 0.0);
            let z = z - offset[2].mul_add(back, 0.0);
            usable &= (x.abs() + y.abs() + z.abs()).simd_le(LARGEST_COORDINATE);
            store(simd, [x, y, z, w], points, vertices);
        }
    }
    usable.all_true()
}

#[inline(always)]
fn load<S: Simd>(simd: S, points: &[Point], vertices: &[u16]) -> [S::f64s; 4] {
    let (width, mut rows) = (S::f64s::LEN, [[0.0; 4]; LANES]);
    for lane in 0..width {
        rows[lane] = points[usize::from(vertices[lane])].to_array();
    }
    let mut vectors = [S::f64s::splat(simd, 0.0); 4];
    for (vector, numbers) in vectors.iter_mut().zip(rows.as_flattened().chunks_exact(width)) {
        *vector = S::f64s::from_slice(simd, numbers);
    }
    doubles_to_columns(simd, vectors)
}

#[inline(always)]
fn store<S: Simd>(simd: S, columns: [S::f64s; 4], points: &mut [Point], vertices: &[u16]) {
    let (width, mut rows) = (S::f64s::LEN, [[0.0; 4]; LANES]);
    let [first, second, third, fourth] = doubles_to_rows(simd, columns);
    let numbers = rows.as_flattened_mut();
    first.store_slice(&mut numbers[..width]);
    second.store_slice(&mut numbers[width..2 * width]);
    third.store_slice(&mut numbers[2 * width..3 * width]);
    fourth.store_slice(&mut numbers[3 * width..4 * width]);
    // Backward, so that a vertex is written after the unmoved copies of it that pad a packet.
    for lane in (0..width).rev() {
        *AsMut::<[f64; 4]>::as_mut(&mut points[usize::from(vertices[lane])]) = rows[lane];
    }
}

#[inline(always)]
fn per_vertex<S: Simd>(simd: S, weights: Weights, start: usize, vertices: &[u16]) -> S::f64s {
    let mut lanes = S::f64s::splat(simd, 1.0);
    if let Some(map) = weights.map {
        for lane in 0..S::f64s::LEN {
            lanes[lane] = f64::from(map[start + usize::from(vertices[lane])]);
        }
    }
    lanes * weights.envelope
}

#[inline(always)]
fn weights_of<S: Simd>(simd: S, column: &Column, part: Part) -> S::f64s {
    let mut wide = [0.0; LANES];
    for (wide, &weight) in wide.iter_mut().zip(&column.weights[part.first_lane..][..S::f64s::LEN]) {
        *wide = f64::from(weight);
    }
    S::f64s::from_slice(simd, &wide[..S::f64s::LEN])
}

/// Each lane's weighted sum of the influences' matrices.
#[inline(always)]
fn blend<S: Simd>(simd: S, changes: &[Change], part: Part) -> [S::f64s; 12] {
    let mut sums = [S::f64s::splat(simd, 0.0); 12];
    for column in part.columns {
        let (weights, change) = (weights_of(simd, column, part), &changes[column.influence as usize]);
        for at in 0..12 {
            sums[at] = weights.mul_add(change[at], sums[at]);
        }
    }
    sums
}

#[inline(always)]
fn splat<S: Simd>(simd: S, matrix: &Change) -> [S::f64s; 12] {
    let mut lanes = [S::f64s::splat(simd, 0.0); 12];
    for at in 0..12 {
        lanes[at] = S::f64s::splat(simd, matrix[at]);
    }
    lanes
}

#[inline(always)]
fn transform<S: Simd>(matrix: &[S::f64s; 12], [x, y, z]: Triple<S>) -> Triple<S> {
    let mut moved = [x; 3];
    for at in 0..3 {
        moved[at] =
            x.mul_add(matrix[at], y.mul_add(matrix[3 + at], z.mul_add(matrix[6 + at], matrix[9 + at])));
    }
    moved
}

#[inline(always)]
fn cross<S: Simd>([a, b, c]: Triple<S>, [x, y, z]: Triple<S>) -> Triple<S> {
    [b.mul_sub(z, c * y), c.mul_sub(x, a * z), a.mul_sub(y, b * x)]
}

/// Each lane's sum of dual quaternions, each with the sign that agrees with those before it.
#[inline(always)]
fn blend_quaternions<S: Simd>(simd: S, quaternions: &[[f64; 8]], part: Part) -> [S::f64s; 8] {
    let (mut sums, mut unweighted) = ([S::f64s::splat(simd, 0.0); 8], S::f64s::splat(simd, 1.0));
    for column in part.columns {
        let (weights, dual) = (weights_of(simd, column, part), &quaternions[column.influence as usize]);
        let agreement =
            sums[0].mul_add(dual[0], sums[1] * dual[1]) + sums[2].mul_add(dual[2], sums[3] * dual[3]);
        let signed = weights.copysign(agreement);
        for at in 0..8 {
            sums[at] = signed.mul_add(dual[at], sums[at]);
        }
        unweighted -= weights;
    }
    sums[3] += unweighted.copysign(sums[3]);
    sums
}

/// How far dual quaternions move object-space points.
#[inline(always)]
fn dual_offset<S: Simd>(simd: S, pose: &DualPose, part: Part, points: Triple<S>) -> Triple<S> {
    let mut points = transform::<S>(&splat(simd, &pose.to_world), points);
    let mut offset = [S::f64s::splat(simd, 0.0); 3];
    if pose.has_scale {
        offset = transform::<S>(&blend(simd, &pose.scales, part), points);
        points = [points[0] + offset[0], points[1] + offset[1], points[2] + offset[2]];
    }
    let [x, y, z, w, dual_x, dual_y, dual_z, dual_w] = blend_quaternions(simd, &pose.quaternions, part);
    let (axis, dual) = ([x, y, z], [dual_x, dual_y, dual_z]);
    let factor = S::f64s::splat(simd, 2.0) / (x.mul_add(x, y * y) + z.mul_add(z, w * w));
    let mut inner = cross::<S>(axis, points);
    for at in 0..3 {
        inner[at] += w.mul_add(points[at], dual[at]);
    }
    let outer = cross::<S>(axis, inner);
    for at in 0..3 {
        offset[at] = factor.mul_add(outer[at] + w.mul_sub(dual[at], dual_w * axis[at]), offset[at]);
    }
    transform::<S>(&splat(simd, &pose.to_object), offset)
}
