//! Splits a shape into masked parts whose offsets add up to the whole.

use std::ops::Range;

use glam::Vec3;

use crate::Cpu;
use crate::geometry::smoothstep;

/// Masks whose sum is this near 1 cover the vertex: saved skin weights are rounded.
const ROUNDING: f64 = 1e-3;

/// The vertices that a part moves, rising, and their offsets.
pub type Part = Vec<(usize, Vec3)>;

/// One half of a mesh, in its object space.
#[derive(Debug, Clone, Copy)]
pub struct Half {
    pub axis: usize,
    pub is_positive: bool,
    /// Where along the axis the halves meet.
    pub center: f64,
    /// The width of the band in which one fades into the other.
    pub falloff: f64,
}

impl Half {
    pub fn mask(&self, point: Vec3) -> f64 {
        let (along, reach) = (f64::from(point[self.axis]) - self.center, (0.5 * self.falloff).max(1e-30));
        smoothstep(-reach, reach, if self.is_positive { along } else { -along })
    }
}

/// Gives `count` parts, and after them the rest: whatever the masks leave uncovered.
///
/// `masks(vertex, into)` adds a vertex's (part, weight) pairs, in which a part may come twice and a
/// negative weight is 0. Weights that sum past 1 are scaled down, and with `normalize` others up.
pub fn split(
    base: &[Vec3],
    target: &[Vec3],
    count: usize,
    normalize: bool,
    masks: impl Fn(usize, &mut Vec<(usize, f64)>),
) -> Vec<Part> {
    split_run([base, target], 0..base.len().min(target.len()), count, normalize, masks)
}

/// The same on several threads, for meshes of one length.
pub(crate) fn split_on(
    cpu: &Cpu,
    shapes: [&[Vec3]; 2],
    count: usize,
    normalize: bool,
    masks: impl Fn(usize, &mut Vec<(usize, f64)>) + Sync,
) -> Vec<Part> {
    let runs =
        cpu.map_runs(shapes[0].len(), 4096, 30.0, |run| split_run(shapes, run, count, normalize, &masks));
    let join = |part: Range<usize>| Vec::from_iter(runs.iter().map(|parts| &parts[part.start][..])).concat();
    cpu.map_runs(count + 1, 1, shapes[0].len() as f64, join)
}

fn split_run(
    [base, target]: [&[Vec3]; 2],
    vertices: Range<usize>,
    count: usize,
    normalize: bool,
    masks: impl Fn(usize, &mut Vec<(usize, f64)>),
) -> Vec<Part> {
    let mut parts = vec![Part::new(); count + 1];
    let (mut shares, mut points) = (Vec::new(), Vec::new());
    for vertex in vertices.filter(|&vertex| base[vertex] != target[vertex]) {
        let (from, to) = (base[vertex], target[vertex]);
        shares.clear();
        masks(vertex, &mut shares);
        share_out(&mut shares, count, normalize);
        let (from, offset) = (from.as_dvec3(), to.as_dvec3() - from.as_dvec3());
        // Meshes hold floats, so each part is rounded to them. What that loses goes to the part whose
        // floats are finest.
        points.clear();
        points.extend(shares.iter().map(|(_, share)| (from + share * offset).as_vec3().as_dvec3()));
        let lost = points.iter().fold(offset, |left, point| left - (point - from));
        for axis in 0..3 {
            let finest = points.iter_mut().min_by(|a, b| a[axis].abs().total_cmp(&b[axis].abs()));
            finest.expect("a vertex has a share")[axis] += lost[axis];
        }
        for (&(part, _), &point) in shares.iter().zip(&points).filter(|(_, point)| **point != from) {
            parts[part].push((vertex, (point - from).as_vec3()));
        }
    }
    parts
}

/// Turns weights into one share for each part, summing to 1.
fn share_out(weights: &mut Vec<(usize, f64)>, rest: usize, normalize: bool) {
    weights.retain(|&(_, weight)| weight > 0.0);
    weights.sort_by_key(|&(part, _)| part);
    weights.dedup_by(|later, kept| {
        let is_same = later.0 == kept.0;
        kept.1 += if is_same { later.1 } else { 0.0 };
        is_same
    });
    let sum: f64 = weights.iter().map(|(_, weight)| weight).sum();
    if sum >= 1.0 - ROUNDING || (normalize && sum > 0.0) {
        weights.iter_mut().for_each(|(_, weight)| *weight /= sum);
    } else {
        weights.push((rest, 1.0 - sum));
    }
}

/// The base with a part's offsets added.
pub fn sculpt(base: &[Vec3], part: &Part) -> Vec<Vec3> {
    let mut points = base.to_vec();
    part.iter().for_each(|&(vertex, offset)| points[vertex] += offset);
    points
}
