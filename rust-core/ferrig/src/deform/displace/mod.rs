//! Moves vertices by a colour each, along their normals or as vectors.

pub mod noise;
mod seams;

use std::sync::Arc;

use fearless_simd::{dispatch, f32x16, prelude::*};
use glam::Vec3;

use self::seams::Twins;
pub use self::seams::VertexUvs;
use super::Weights;
use crate::Cpu;
use crate::geometry::vertex_areas::{PACKET, VertexAreas};
use crate::geometry::{MeshRef, Point, Topology};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    /// By the mean of red, green and blue.
    Normal,
    /// Red, green and blue are the object's X, Y and Z.
    Vector,
}

#[derive(Debug, Clone, Copy)]
pub struct Push {
    pub direction: Direction,
    /// The object-space distance for a value 1 above `mid_level`.
    pub strength: f64,
    pub mid_level: f32,
}

#[derive(Default)]
pub struct Displacement {
    areas: VertexAreas,
    twins: Twins,
    /// Each twin, and where it ends.
    moved_twins: Vec<(usize, Point)>,
}

impl Displacement {
    /// Finds the vertices that must move as one. Returns whether the topology is new.
    pub fn bind(&mut self, topology: &Arc<Topology>, rest: &[Vec3], has_rest_changed: bool) -> bool {
        let is_new = self.areas.bind(topology);
        if is_new {
            self.twins = Twins::new(topology);
        }
        if is_new || has_rest_changed {
            self.twins.update(rest);
        }
        is_new
    }

    /// `mesh` has the bound topology, and `values` one colour for each vertex.
    pub fn apply(
        &mut self,
        cpu: &Cpu,
        mesh: &MeshRef,
        values: &[Vec3],
        push: Push,
        weights: Weights,
        points: &mut [Point],
    ) {
        cpu.staged(3.0 * points.len() as f64, || self.run_stages(cpu, mesh, values, push, weights, points));
    }

    fn run_stages(
        &mut self,
        cpu: &Cpu,
        mesh: &MeshRef,
        values: &[Vec3],
        push: Push,
        weights: Weights,
        points: &mut [Point],
    ) {
        let is_normal = push.direction == Direction::Normal;
        if is_normal {
            self.areas.update(cpu, mesh.points, |_| true);
        }
        let offset = |value: Vec3, normal: Vec3| match push.direction {
            Direction::Normal => normal * ((value - push.mid_level).element_sum() / 3.0),
            Direction::Vector => value - push.mid_level,
        };
        let moved = |vertex: usize, point: Point, offset: Vec3| {
            let amount = push.strength * weights.at(vertex);
            if amount != 0.0 && offset != Vec3::ZERO {
                point + (offset.as_dvec3() * amount).extend(0.0)
            } else {
                point
            }
        };
        self.moved_twins.clear();
        for group in self.twins.groups() {
            let value = group.clone().map(|vertex| values[vertex]).sum::<Vec3>() / group.len() as f32;
            let normals =
                group.clone().filter(|_| is_normal).map(|vertex| self.areas.around(vertex).truncate());
            let shared = offset(value, normals.sum::<Vec3>().normalize_or_zero());
            self.moved_twins.extend(group.map(|vertex| (vertex, moved(vertex, points[vertex], shared))));
        }
        cpu.chunks(points, 256 * PACKET, 2.0, |start, points| {
            dispatch!(cpu.level(), simd => {
                for (first, points) in (start..).step_by(PACKET).zip(points.chunks_mut(PACKET)) {
                    let [x, y, z] = if is_normal { self.unit_normals(simd, first / PACKET) } else { [[0.0; PACKET]; 3] };
                    for (lane, (point, &value)) in points.iter_mut().zip(&values[first..]).enumerate() {
                        *point = moved(first + lane, *point, offset(value, Vec3::new(x[lane], y[lane], z[lane])));
                    }
                }
            });
        });
        self.moved_twins.iter().for_each(|&(vertex, point)| points[vertex] = point);
    }

    /// As X, Y and Z; zero where a vertex has none.
    #[inline(always)]
    fn unit_normals<S: Simd>(&self, simd: S, packet: usize) -> [[f32; PACKET]; 3] {
        let [x, y, z, _] = self.areas.packet(simd, packet);
        let scale = (x * x + y * y + z * z).sqrt().recip();
        let (has_area, zero) = (scale.simd_gt(0.0) & scale.simd_lt(f32::INFINITY), f32x16::splat(simd, 0.0));
        [
            has_area.select(x * scale, zero).to_array(),
            has_area.select(y * scale, zero).to_array(),
            has_area.select(z * scale, zero).to_array(),
        ]
    }

    /// Vertices whose values count even where they have no weight.
    pub fn twins(&self) -> impl Iterator<Item = usize> {
        self.twins.groups().flatten()
    }
}
