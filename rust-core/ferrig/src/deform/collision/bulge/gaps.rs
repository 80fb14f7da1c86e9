//! How far points that are outside the colliders are from them.

use fearless_simd::dispatch;
use glam::DVec3;

use super::super::Collider;
use crate::Cpu;
use crate::geometry::morton::MortonSort;
use crate::geometry::surface::{NO_TRIANGLE, Probe};

#[derive(Debug, Default)]
pub struct Gaps {
    probes: Vec<Probe>,
    sort: MortonSort<Probe>,
    found: Vec<f32>,
}

impl Gaps {
    /// Lowers `gaps[id]` to the distance that point `id` can move in any direction, wherever that is
    /// under `reach(id)`. Lengths are in the skin's object space.
    pub fn measure(
        &mut self,
        cpu: &Cpu,
        colliders: &mut [Collider],
        (ids, position): (impl Iterator<Item = usize> + Clone, impl Fn(usize) -> DVec3),
        reach: impl Fn(usize) -> f32 + Sync,
        gaps: &mut [f32],
    ) {
        for collider in colliders {
            let Some([min, max]) = collider.reach() else { continue };
            let per_unit = collider.skin_length.recip() as f32;
            self.probes.clear();
            self.probes.extend(
                ids.clone().filter_map(|id| collider.probe(position(id), id as u32, reach(id) * per_unit)),
            );
            if self.probes.is_empty() {
                continue;
            }
            let collider = collider.fitted(cpu);
            self.sort.sort_on(cpu, &mut self.probes, [min, max], |probe| probe.point);
            let farthest = |probe: &Probe| collider.offset as f32 + reach(probe.id as usize) * per_unit;
            collider.surface.find_nearest_within(cpu, &mut self.probes, &farthest);
            self.probes.retain(|probe| probe.triangle != NO_TRIANGLE);
            self.found.resize(self.probes.len(), 0.0);
            cpu.chunks(&mut self.found, 512, 15.0, |first, found| {
                let probes = &self.probes[first..][..found.len()];
                dispatch!(cpu.level(), simd => collider.surface.nearest_on_each(
                    simd,
                    (probes, found),
                    |probe| probe.point.as_dvec3(),
                    |_, point, nearest| ((nearest.distance(point) - collider.offset).max(0.0) * collider.skin_length) as f32,
                ));
            });
            for (probe, &gap) in self.probes.iter().zip(&self.found) {
                gaps[probe.id as usize] = gaps[probe.id as usize].min(gap);
            }
        }
    }
}
