//! Owned and borrowed meshes.

use std::sync::Arc;

use glam::{DMat4, DVec3, Vec2, Vec3, Vec4};

use super::{Point, Topology};

/// A mesh that owns its data. `points` has one entry for each vertex of `topology`.
#[derive(Debug, Clone)]
pub struct Mesh {
    /// Object space.
    pub points: Vec<Vec3>,
    pub topology: Arc<Topology>,
    /// Object space to world space.
    pub matrix: DMat4,
    /// The first is the current set.
    pub uv_sets: Vec<Arc<UvSet>>,
    /// The first is the current set.
    pub color_sets: Vec<Arc<ColorSet>>,
    /// The numbers of faces that are not drawn, rising.
    pub hidden_faces: Vec<u32>,
}

/// A mesh whose points stay in the host's memory.
#[derive(Debug, Clone)]
pub struct MeshRef<'a> {
    /// Object space.
    pub points: &'a [Vec3],
    pub topology: Arc<Topology>,
    /// Object space to world space; the identity where the host sent none.
    pub matrix: DMat4,
}

#[derive(Debug, Clone, PartialEq)]
pub struct UvSet {
    pub name: String,
    pub uvs: Vec<Vec2>,
    /// For each of the topology's corners, an index into `uvs` or [`Self::UNMAPPED`].
    pub corners: Vec<u32>,
}

impl UvSet {
    pub const UNMAPPED: u32 = u32::MAX;
}

#[derive(Debug, Clone, PartialEq)]
pub struct ColorSet {
    pub name: String,
    /// RGBA for each vertex, averaged over its corners; `None` where nothing is painted.
    pub colors: Vec<Option<Vec4>>,
}

impl Mesh {
    /// A mesh at the origin, with no UVs or colours.
    pub fn new(points: Vec<Vec3>, topology: impl Into<Arc<Topology>>) -> Self {
        let (uv_sets, color_sets, hidden_faces) = Default::default();
        Self { points, topology: topology.into(), matrix: DMat4::IDENTITY, uv_sets, color_sets, hidden_faces }
    }

    pub fn borrow(&self) -> MeshRef<'_> {
        MeshRef { points: &self.points, topology: self.topology.clone(), matrix: self.matrix }
    }

    pub fn with_matrix(self, matrix: DMat4) -> Self {
        Self { matrix, ..self }
    }

    /// A copy with each object-space point replaced.
    pub fn map_points(&self, place: impl FnMut(Vec3) -> Vec3) -> Self {
        Self { points: self.points.iter().copied().map(place).collect(), ..self.clone() }
    }

    /// The points as a host hands them to a deformer.
    pub fn point_buffer(&self) -> Vec<Point> {
        self.points.iter().map(|point| point.as_dvec3().extend(1.0)).collect()
    }

    pub fn shows(&self, face: usize) -> bool {
        self.hidden_faces.binary_search(&(face as u32)).is_err()
    }

    pub fn world_point(&self, vertex: usize) -> DVec3 {
        super::affine(self.matrix).transform_point3(self.points[vertex].as_dvec3())
    }
}

/// A face's normal times its area.
#[inline]
pub fn face_area_vector(face: &[u32], point: impl Fn(u32) -> DVec3) -> DVec3 {
    match *face {
        [] => DVec3::ZERO,
        [a, b, c, d] => 0.5 * (point(c) - point(a)).cross(point(d) - point(b)),
        [first, ref rest @ ..] => {
            let origin = point(first);
            let fan = rest.windows(2).map(|e| (point(e[0]) - origin).cross(point(e[1]) - origin));
            0.5 * fan.sum::<DVec3>()
        }
    }
}

/// The sum of the area vectors around a vertex: its normal, not yet of unit length.
#[inline]
pub fn vertex_normal(topology: &Topology, vertex: usize, point: impl Fn(u32) -> DVec3) -> DVec3 {
    let faces = topology.vertex_faces().row(vertex).iter();
    faces.map(|&face| face_area_vector(topology.face(face as usize), &point)).sum()
}

/// [`vertex_normal`] for every vertex, with no table of their faces.
pub(crate) fn vertex_normals(topology: &Topology, points: &[Vec3]) -> Vec<DVec3> {
    let mut normals = vec![DVec3::ZERO; points.len()];
    for face in topology.faces() {
        let area = face_area_vector(face, |at| points[at as usize].as_dvec3());
        face.iter().for_each(|&vertex| normals[vertex as usize] += area);
    }
    normals
}
