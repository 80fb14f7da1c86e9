//! The skin as it arrives, ready for questions.

use std::sync::Arc;

use glam::Vec3;

use super::Skin;
use super::collider::bounds;
use crate::Cpu;
use crate::deform::UnusablePoints;
use crate::geometry::Topology;
use crate::geometry::surface::Surface;

#[derive(Debug, Default)]
pub struct Posed {
    points: Vec<Vec3>,
    surface: Surface,
}

impl Posed {
    pub fn follow(
        &mut self,
        cpu: &Cpu,
        skin: Skin,
        topology: &Arc<Topology>,
    ) -> Result<&Surface, UnusablePoints> {
        self.points.resize(skin.points.len(), Vec3::ZERO);
        cpu.chunks(&mut self.points, 8192, 1.0, |first, points| {
            points
                .iter_mut()
                .zip(&skin.points[first..])
                .for_each(|(into, point)| *into = point.truncate().as_vec3());
        });
        bounds(&self.points)?;
        self.surface.update_on(cpu, topology, &self.points);
        Ok(&self.surface)
    }
}

/// How far off a vertex a ray or a probe must start, to be clear of the vertex's own faces.
#[inline(always)]
pub fn clearance(point: Vec3, edge_length: f32) -> f32 {
    (2e-3 * edge_length).max(1e-6 * point.abs().max_element())
}
