//! How near a vertex is to a ridge, across which its nearest point would jump.
//!
//! Away from any ridge, a point twice as deep on the same line is twice as far from the surface. What it
//! falls short of that, in depths, is continuous. On a ridge it is 1 - cos(the angle between the two ways out).

use glam::Vec3;

use super::super::touch::Touch;
use super::super::{Collider, ramp};
use crate::Cpu;
use crate::geometry::surface::{NO_TRIANGLE, Probe};

/// A vertex turns as its shortfall rises through these. The facets of a rounded collider stay under both.
const SHORTFALLS: [f32; 2] = [0.08, 0.45];

/// So many neighbouring touches send one scout, deeper than any of them, to find an empty ball.
const GROUP: usize = 32;

#[derive(Debug, Default)]
pub struct Ridges {
    probes: Vec<Probe>,
    scouts: Vec<Probe>,
    doubtful: Vec<Probe>,
    nearnesses: Vec<f32>,
}

impl Ridges {
    /// For each touch, how near it is to a ridge, from 0 to 1.
    pub fn measure(&mut self, cpu: &Cpu, collider: &Collider, touches: &[Touch], deepest: f32) -> &[f32] {
        let Self { probes, scouts, doubtful, nearnesses } = self;
        let deeper =
            |id: u32, by: f32| Probe::new(touches[id as usize].start - by * touches[id as usize].way_out, id);
        let depth = |id: u32| touches[id as usize].distance;
        probes.clear();
        probes.extend(
            (0..touches.len() as u32)
                .filter(|&id| touches[id as usize].is_deep(collider))
                .map(|id| deeper(id, depth(id))),
        );
        let middles = probes.chunks(GROUP).map(|group| group[group.len() / 2].id);
        scouts.clear();
        scouts.extend(middles.map(|id| deeper(id, depth(id) + 0.5 * deepest)));
        collider.surface.find_nearest(cpu, scouts, f32::INFINITY);

        let reach = |probe: &Probe| (2.0 - SHORTFALLS[0]) * depth(probe.id);
        doubtful.clear();
        for (group, scout) in probes.chunks(GROUP).zip(&*scouts) {
            let empty = gap(collider, scout).map_or(0.0, Vec3::length);
            doubtful.extend(group.iter().filter(|probe| {
                let room = empty - reach(probe);
                room < 0.0 || probe.point.distance_squared(scout.point) > room * room
            }));
        }
        collider.surface.find_nearest_within(cpu, doubtful, &reach);
        nearnesses.clear();
        nearnesses.resize(touches.len(), 0.0);
        for probe in doubtful.iter() {
            // A face that is seen from its front is buried, and is no way out.
            let is_way_out = |gap: &Vec3| {
                gap.dot(collider.surface.normal(probe.triangle).as_vec3()) >= -collider.tolerance as f32
            };
            if let Some(gap) = gap(collider, probe).filter(is_way_out) {
                nearnesses[probe.id as usize] = ramp(SHORTFALLS, 2.0 - gap.length() / depth(probe.id));
            }
        }
        nearnesses
    }
}

/// From a probe to its nearest point, if it found one.
fn gap(collider: &Collider, probe: &Probe) -> Option<Vec3> {
    let point = probe.point.as_dvec3();
    (probe.triangle != NO_TRIANGLE)
        .then(|| (collider.surface.nearest_on(probe.triangle, point).point - point).as_vec3())
}
