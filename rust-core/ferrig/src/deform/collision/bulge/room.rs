//! How far each vertex can swell: less than its part is thick, less than half way to the next part, and
//! not much farther than the vertices around it.
//!
//! It is measured on the rest shape, so it cannot jump as the skin moves, and only once for each vertex.

use glam::{Vec3, Vec3A};

use super::super::collider::bounds;
use super::super::posed::clearance;
use crate::Cpu;
use crate::geometry::surface::{Ray, Surface};
use crate::geometry::{MeshRef, Rings};

/// The shares that a swelling may take of the thickness, of the gap, and of the radius of a crease.
const OF_THICKNESS: f32 = 0.25;
const OF_GAP: f32 = 0.2;
const OF_CREASE: f32 = 0.5;

/// The tangent of the angle by which four more rays lean from the normal, to find what is beside it.
const LEAN: f32 = 0.6;

/// Room grows no faster than this along the skin, for so many edges from where it is tight.
const STEEPEST: f32 = 0.35;
const RINGS: usize = 4;

#[derive(Debug, Default)]
pub struct Room {
    surface: Surface,
    measured_at: u64,
    /// By vertex, and NaN until known: its own room; and its final one over the root of its area, so that
    /// it grows with the rig.
    own: Vec<f32>,
    rooms: Vec<f32>,
    /// The vertices that are wanted, and then the rings around them. Only these have a number in `evened`.
    patch: Vec<u32>,
    evened: Vec<f32>,
    next: Vec<f32>,
    unknown: Vec<u32>,
    rays: Vec<Ray>,
}

#[derive(Clone, Copy)]
struct Rest<'a> {
    points: &'a [Vec3],
    rings: Rings<'a>,
}

impl Room {
    /// False for a rest shape whose points are not finite.
    pub fn can_measure(rest: &MeshRef) -> bool {
        bounds(rest.points).is_ok()
    }

    /// Measures any of these vertices that is not yet known.
    pub fn measure(&mut self, cpu: &Cpu, rest: &MeshRef, vertices: impl Iterator<Item = u32>) {
        self.surface.update_on(cpu, &rest.topology, rest.points);
        if std::mem::replace(&mut self.measured_at, self.surface.refits()) != self.surface.refits() {
            for table in [&mut self.own, &mut self.rooms, &mut self.evened] {
                table.clear();
                table.resize(rest.points.len(), f32::NAN);
            }
        }
        let rest = Rest { points: rest.points, rings: rest.topology.rings() };
        self.patch.clear();
        self.patch.extend(vertices.filter(|&vertex| self.rooms[vertex as usize].is_nan()));
        let wanted = self.patch.len();
        self.widen_patch(rest.rings);
        self.measure_own(cpu, rest);
        self.even_out(rest);
        for &vertex in &self.patch[..wanted] {
            self.rooms[vertex as usize] =
                self.evened[vertex as usize] / rest.size(vertex).max(f32::MIN_POSITIVE);
        }
        self.patch.iter().for_each(|&vertex| self.evened[vertex as usize] = f32::NAN);
    }

    /// For a measured vertex whose area now has this root.
    #[inline(always)]
    pub fn at(&self, vertex: u32, size: f32) -> f32 {
        self.rooms[vertex as usize] * size
    }

    fn widen_patch(&mut self, rings: Rings) {
        self.patch.iter().for_each(|&vertex| self.evened[vertex as usize] = 0.0);
        let mut widened = 0;
        for _ in 0..RINGS {
            for at in std::mem::replace(&mut widened, self.patch.len())..self.patch.len() {
                for &beside in rings.neighbours(self.patch[at]) {
                    if std::mem::replace(&mut self.evened[beside as usize], 0.0).is_nan() {
                        self.patch.push(beside);
                    }
                }
            }
        }
    }

    fn measure_own(&mut self, cpu: &Cpu, rest: Rest) {
        let Self { surface, own, patch, unknown, rays, .. } = self;
        unknown.clear();
        unknown.extend(patch.iter().filter(|&&vertex| own[vertex as usize].is_nan()));
        unknown.iter().for_each(|&vertex| own[vertex as usize] = OF_CREASE * rest.crease_radius(vertex));
        let leaning = [[0.0, 0.0], [LEAN, 0.0], [-LEAN, 0.0], [0.0, LEAN], [0.0, -LEAN]];
        let outward = leaning.map(|[x, y]| (Vec3::new(x, y, 1.0), OF_GAP));
        for (way, share) in outward.into_iter().chain([(Vec3::NEG_Z, OF_THICKNESS)]) {
            rays.clear();
            rays.extend(unknown.iter().map(|&vertex| rest.ray(vertex, way)));
            surface.cast(cpu, rays);
            rays.iter().for_each(|ray| own[ray.id as usize] = own[ray.id as usize].min(share * ray.distance));
        }
    }

    fn even_out(&mut self, rest: Rest) {
        let Self { own, patch, evened, next, .. } = self;
        patch.iter().for_each(|&vertex| evened[vertex as usize] = own[vertex as usize]);
        for _ in 0..RINGS {
            next.clear();
            next.extend(patch.iter().map(|&vertex| {
                let allowed =
                    |&beside: &u32| evened[beside as usize] + STEEPEST * rest.edge(vertex, beside).length();
                rest.rings.neighbours(vertex).iter().map(allowed).fold(evened[vertex as usize], f32::min)
            }));
            patch.iter().zip(&*next).for_each(|(&vertex, &room)| evened[vertex as usize] = room);
        }
    }
}

impl Rest<'_> {
    fn area(self, vertex: u32) -> Vec3A {
        self.rings.area_vector(vertex, |at| self.points[at as usize].into())
    }

    fn size(self, vertex: u32) -> f32 {
        self.area(vertex).length().sqrt()
    }

    fn edge(self, from: u32, to: u32) -> Vec3A {
        (self.points[to as usize] - self.points[from as usize]).into()
    }

    /// How soon it would meet a neighbour whose normal leans toward its own.
    fn crease_radius(self, vertex: u32) -> f32 {
        let normal = self.area(vertex).normalize_or_zero();
        let closing = |&beside: &u32| {
            let edge = self.edge(vertex, beside);
            (normal - self.area(beside).normalize_or_zero()).dot(edge) / edge.length_squared()
        };
        self.rings.neighbours(vertex).iter().map(closing).fold(f32::MIN_POSITIVE, f32::max).recip()
    }

    /// `way` is in a frame that turns with the skin, and whose Z is the normal.
    fn ray(self, vertex: u32, way: Vec3) -> Ray {
        let (point, normal) = (self.points[vertex as usize], self.area(vertex).normalize_or(Vec3A::X));
        let edge = self
            .rings
            .neighbours(vertex)
            .iter()
            .min()
            .map_or(Vec3A::ZERO, |&beside| self.edge(vertex, beside));
        let across = normal.cross(edge).normalize_or_zero();
        let direction = Vec3::from(across * way.x + normal.cross(across) * way.y + normal * way.z);
        Ray::new(point + direction * clearance(point, self.size(vertex)), direction, vertex)
    }
}
