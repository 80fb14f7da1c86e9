//! Keeps the seams of a mesh's UVs closed.

use glam::{Vec2, Vec3};

use crate::geometry::{Rows, Topology, UvSet};

/// Every UV that each vertex has.
#[derive(Default)]
pub struct VertexUvs {
    pub uvs: Vec<Vec2>,
    /// For each of `uvs`, its vertex; these never fall.
    pub vertices: Vec<u32>,
}

impl VertexUvs {
    /// UVs that are not finite count as missing.
    pub fn new(topology: &Topology, set: &UvSet) -> Self {
        let is_mapped = |&(_, id): &(u32, u32)| set.uvs.get(id as usize).is_some_and(|uv| uv.is_finite());
        let pairs = topology.corners().iter().copied().zip(set.corners.iter().copied()).filter(is_mapped);
        let rows = Rows::from_pairs(topology.vertex_count(), pairs);
        let pairs = rows.iter().zip(0u32..).flat_map(|(ids, vertex)| ids.iter().map(move |&id| (id, vertex)));
        let (uvs, vertices) = pairs.map(|(id, vertex)| (set.uvs[id as usize], vertex)).unzip();
        Self { uvs, vertices }
    }

    /// Gives each vertex that has UVs the mean of its samples, of which there is one for each UV.
    pub fn average(&self, samples: &[Vec3], values: &mut [Vec3]) {
        let mut start = 0;
        for run in self.vertices.chunk_by(|a, b| a == b) {
            values[run[0] as usize] = samples[start..][..run.len()].iter().sum::<Vec3>() / run.len() as f32;
            start += run.len();
        }
    }
}
