//! A deforming triangle surface that answers three questions for many points at once: is it
//! inside, what is nearest, and what does a ray hit.
//!
//! Points go through a binary tree in packets as wide as the processor's vectors, so they should
//! arrive in [`super::morton`] order. Answers do not depend on the tree's shape, and therefore
//! not on the pose in which it was built.

mod cone;
mod nearest;
mod onto;
mod ray;
mod tree;
mod winding;

use std::sync::Arc;

use arrayvec::ArrayVec;
use glam::{DVec3, Vec3};

pub(crate) use self::cone::{Bound, Cone, Corners, FADED, SLOPE};
pub use self::nearest::Nearest;
pub use self::ray::Ray;
use self::tree::Tree;
pub(crate) use self::winding::rims;
use super::{Topology, edges, triangulate};
use crate::Cpu;

/// Stands where a triangle's number would, when none was found.
pub const NO_TRIANGLE: u32 = u32::MAX;

/// Queries are shared between threads in runs of this many.
const QUERIES_PER_TASK: usize = 128;

/// A point to ask about, with room for the answers.
#[derive(Debug, Default, Clone, Copy)]
pub struct Probe {
    pub point: Vec3,
    /// The caller's own number for this point.
    pub id: u32,
    /// Set by [`Surface::find_inside`].
    pub inside: bool,
    /// Set by [`Surface::find_nearest`].
    pub triangle: u32,
}

impl Probe {
    pub fn new(point: Vec3, id: u32) -> Self {
        Self { point, id, inside: false, triangle: NO_TRIANGLE }
    }
}

#[derive(Debug, Default)]
pub struct Surface {
    topology: Option<Arc<Topology>>,
    has_ngons: bool,
    points: Vec<Vec3>,
    triangles: Vec<[u32; 3]>,
    /// Directed edges that no opposite edge cancels: the rims of holes. They rise by their lower ends.
    rims: Vec<[u32; 2]>,
    /// By vertex.
    is_on_rim: Vec<bool>,
    tree: Tree,
    refits: u64,
}

impl Surface {
    /// Follows a mesh: nothing is done if it is unchanged, and the tree is refitted if only its
    /// points moved. `points` holds one finite point for each vertex.
    pub fn update(&mut self, topology: &Arc<Topology>, points: &[Vec3]) {
        self.update_on(&Cpu::new(1), topology, points);
    }

    /// The same, on several threads.
    pub fn update_on(&mut self, cpu: &Cpu, topology: &Arc<Topology>, points: &[Vec3]) {
        let same = self.topology.as_ref().is_some_and(|known| Arc::ptr_eq(known, topology));
        let bytes = bytemuck::cast_slice::<Vec3, u8>;
        if same && bytes(&self.points) == bytes(points) {
            return;
        }
        self.points.clear();
        self.points.extend_from_slice(points);
        self.refits += 1;
        if !same {
            self.has_ngons = topology.faces().any(|face| face.len() > 4);
            self.topology = Some(topology.clone());
        }
        let recut = (!same || self.has_ngons) && self.triangulate(topology);
        if recut {
            self.rims = rims(self.triangles.iter().flat_map(|triangle| edges(triangle)));
            self.is_on_rim.clear();
            self.is_on_rim.resize(points.len(), false);
            self.rims.iter().for_each(|rim| self.is_on_rim[rim[0] as usize] = true);
        }
        if recut || !self.tree.refit(cpu, &self.triangles, points) {
            self.tree.build(cpu, &self.triangles, points);
        }
    }

    /// Whether the triangles changed.
    fn triangulate(&mut self, topology: &Topology) -> bool {
        let (mut count, mut changed) = (0, false);
        triangulate(topology, &self.points, |_, corners| {
            let triangle = corners.map(|corner| topology.corners()[corner]);
            if self.triangles.get(count) != Some(&triangle) {
                self.triangles.truncate(count);
                self.triangles.push(triangle);
                changed = true;
            }
            count += 1;
        });
        changed |= count != self.triangles.len();
        self.triangles.truncate(count);
        changed
    }

    /// The vertices of each triangle, in the order that [`triangulate`] gives them.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    #[inline]
    pub fn corners(&self, triangle: u32) -> [DVec3; 3] {
        self.triangles[triangle as usize].map(|vertex| self.points[vertex as usize].as_dvec3())
    }

    /// Of unit length, or zero if the triangle has no area.
    pub fn normal(&self, triangle: u32) -> DVec3 {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(c - a).normalize_or_zero()
    }

    /// The least and greatest corners of the box around the triangles, if there are any.
    pub fn bounds(&self) -> Option<[Vec3; 2]> {
        self.tree.nodes.first().map(|root| [root.min, root.max])
    }

    /// Small boxes that between them hold every triangle.
    pub fn boxes(&self) -> impl Iterator<Item = [Vec3; 2]> {
        self.tree.nodes.iter().filter(|node| node.count > 0).map(|leaf| [leaf.min, leaf.max])
    }

    pub(crate) fn points(&self) -> &[Vec3] {
        &self.points
    }

    /// Of unit length, or zero. Each triangle counts about as its angle at the vertex does.
    pub(crate) fn find_vertex_normals(&self, normals: &mut Vec<Vec3>) {
        normals.clear();
        normals.resize(self.points.len(), Vec3::ZERO);
        for facet in &self.tree.facets {
            let [a, b, c] = facet.corners;
            let per_length = facet.inverse_lengths.map(f32::sqrt);
            let sides = [(b - a) * per_length.x, (c - b) * per_length.y, (a - c) * per_length.z];
            for (corner, vertex) in self.triangles[facet.triangle as usize].into_iter().enumerate() {
                let cosine = -sides[corner].dot(sides[(corner + 2) % 3]);
                // Near enough the arc cosine, but for a factor.
                let angle = (1.0 - cosine).max(0.0).sqrt() * (1.0 + cosine * (0.14 * cosine - 0.24));
                normals[vertex as usize] += facet.normal * angle;
            }
        }
        normals.iter_mut().for_each(|normal| *normal = normal.normalize_or_zero());
    }

    /// Whether a point lies on the rim of a hole, or on an open border.
    pub(crate) fn is_on_rim(&self, place: &Nearest) -> bool {
        let corners = self.triangles[place.triangle as usize].into_iter().zip(place.weights.to_array());
        let ends: ArrayVec<u32, 3> = corners.filter(|corner| corner.1 > 0.0).map(|corner| corner.0).collect();
        let sorted = |&[from, to]: &[u32; 2]| [from.min(to), from.max(to)];
        match ends[..] {
            [vertex] => self.is_on_rim[vertex as usize],
            [from, to] => self.rims.binary_search_by_key(&sorted(&[from, to]), sorted).is_ok(),
            _ => false,
        }
    }

    /// Whether every edge is matched by one that runs the other way.
    pub fn is_closed(&self) -> bool {
        self.rims.is_empty()
    }

    /// How many updates found the mesh changed.
    pub fn refits(&self) -> u64 {
        self.refits
    }
}
