//! Keeping what was outside the old body outside the new one.

use glam::{DAffine3, DVec3};

use super::RigidParts;
use crate::Cpu;
use crate::geometry::surface::{NO_TRIANGLE, Probe, Surface};
use crate::geometry::weld::Weld;
use crate::geometry::{MeshRef, Point, Topology};

/// A push out of one limb can end in another, and a rigid part can be caught at its other end.
const PASSES: usize = 5;
/// A buried vertex looks for a way out this far, as shares of the body's size, nearest first.
const SEARCHES: [f64; 8] = [0.001, 0.002, 0.003, 0.005, 0.008, 0.012, 0.02, 0.03];
/// How many rings of neighbours the first push is spread over, so that it leaves no crease.
const RINGS: usize = 2;

/// A mesh with finite points, and the way into its object space from the clothes'.
#[derive(Clone, Copy)]
pub struct Body<'a> {
    pub mesh: &'a MeshRef<'a>,
    pub into: DAffine3,
}

#[derive(Debug, Default)]
pub struct Outside {
    source: Surface,
    target: Surface,
    probes: Vec<Probe>,
    /// For each vertex, the gap to keep in the target's object space; negative for none.
    gaps: Vec<f64>,
    pushes: Vec<DVec3>,
    spread: Vec<DVec3>,
}

impl Outside {
    /// Notes each vertex's gap from the source, times `growth`, but at most `clearance`. Vertices
    /// inside the source, such as a tucked hem, will be left alone.
    pub fn measure(&mut self, cpu: &Cpu, source: Body, rest: &[Point], growth: f64, clearance: f64) {
        self.source.update(&source.mesh.topology, source.mesh.points);
        let place = |vertex: usize| source.into.transform_point3(rest[vertex].truncate());
        self.probes.clear();
        self.probes.extend((0..rest.len()).map(|vertex| Probe::new(place(vertex).as_vec3(), vertex as u32)));
        self.source.find_inside(cpu, &mut self.probes);
        self.probes.retain(|probe| !probe.inside);
        self.source.find_nearest(cpu, &mut self.probes, (clearance / growth.max(1e-9)) as f32);
        self.gaps.clear();
        self.gaps.resize(rest.len(), -1.0);
        for probe in &self.probes {
            let point = place(probe.id as usize);
            self.gaps[probe.id as usize] = match probe.triangle {
                NO_TRIANGLE => clearance,
                triangle => {
                    clearance.min(growth * self.source.nearest_on(triangle, point).point.distance(point))
                }
            };
        }
    }

    /// Pushes the `moved` points out to their gaps. `target.into` must have an inverse.
    pub fn push(
        &mut self,
        cpu: &Cpu,
        target: Body,
        moved: &mut [DVec3],
        cloth: Option<(&Topology, Option<&RigidParts>)>,
    ) {
        self.push_welded(cpu, target, moved, cloth, None);
    }

    /// The same, with the weld's topology. Twins take the longest push among them.
    pub(crate) fn push_welded(
        &mut self,
        cpu: &Cpu,
        target: Body,
        moved: &mut [DVec3],
        cloth: Option<(&Topology, Option<&RigidParts>)>,
        weld: Option<&Weld>,
    ) {
        self.target.update(&target.mesh.topology, target.mesh.points);
        for pass in 0..PASSES {
            if !self.find_pushes(cpu, target.into, moved, pass > 0) {
                break;
            }
            if pass + 1 == PASSES {
                self.dig_out(cpu, target.into, moved);
            }
            for twin in weld.map_or(&[][..], Weld::twins) {
                let push = self.pushes[twin.follower as usize];
                if push.length_squared() > self.pushes[twin.leader as usize].length_squared() {
                    self.pushes[twin.leader as usize] = push;
                }
            }
            if let Some((topology, rigid)) = cloth {
                (0..if pass == 0 { RINGS } else { 0 }).for_each(|_| self.spread(topology));
                rigid.inspect(|rigid| rigid.share(&mut self.pushes));
            }
            weld.inspect(|weld| weld.share(&mut self.pushes));
            moved.iter_mut().zip(&self.pushes).for_each(|(point, push)| *point += push);
        }
    }

    /// Whether there are any. A vertex that is inside `again` is in a crease, and settles for less.
    fn find_pushes(&mut self, cpu: &Cpu, into: DAffine3, moved: &[DVec3], again: bool) -> bool {
        let Some([min, max]) = self.target.bounds() else { return false };
        // Safely above the rounding of the body's floats.
        let margin = 2e-6 * f64::from(min.abs().max(max.abs()).max_element());
        let place = |vertex: u32| into.transform_point3(moved[vertex as usize]);
        let guarded = (0..moved.len() as u32).filter(|&vertex| self.gaps[vertex as usize] >= 0.0);
        self.probes.clear();
        self.probes.extend(guarded.map(|vertex| Probe::new(place(vertex).as_vec3(), vertex)));
        self.target.find_inside(cpu, &mut self.probes);
        self.target.find_nearest(cpu, &mut self.probes, self.gaps.iter().copied().fold(0.0, f64::max) as f32);

        self.pushes.clear();
        self.pushes.resize(moved.len(), DVec3::ZERO);
        let (back, mut any) = (into.matrix3.inverse(), false);
        for probe in self.probes.iter().filter(|probe| probe.triangle != NO_TRIANGLE) {
            if again && probe.inside {
                self.gaps[probe.id as usize] *= 0.25;
            }
            let (point, gap) = (place(probe.id), self.gaps[probe.id as usize].max(2.0 * margin));
            let surface = self.target.nearest_on(probe.triangle, point).point;
            let away = if probe.inside { surface - point } else { point - surface };
            if probe.inside || away.length() < gap - margin {
                let way = if away.length() > margin {
                    away.normalize()
                } else {
                    self.target.normal(probe.triangle)
                };
                self.pushes[probe.id as usize] = back * (surface + way * gap - point);
                any = true;
            }
        }
        any
    }

    /// Where the body runs into itself, the nearest face is buried too. Each vertex whose push ends
    /// inside goes on to the nearest free place that a search in 26 directions finds.
    fn dig_out(&mut self, cpu: &Cpu, into: DAffine3, moved: &[DVec3]) {
        let size = self.target.bounds().map_or(0.0, |[min, max]| f64::from((max - min).max_element()));
        let place = |vertex: u32, pushes: &[DVec3]| {
            into.transform_point3(moved[vertex as usize] + pushes[vertex as usize])
        };
        self.probes.retain(|probe| self.pushes[probe.id as usize] != DVec3::ZERO);
        self.probes.iter_mut().for_each(|probe| probe.point = place(probe.id, &self.pushes).as_vec3());
        self.target.find_inside(cpu, &mut self.probes);
        for vertex in self.probes.iter().filter(|probe| probe.inside).map(|probe| probe.id) {
            let start = place(vertex, &self.pushes);
            let free = SEARCHES.into_iter().find_map(|reach| {
                let mut tries: [Probe; 27] = std::array::from_fn(|at| {
                    let way =
                        DVec3::from([1, 3, 9].map(|step| (at / step % 3) as f64 - 1.0)).normalize_or_zero();
                    Probe::new((start + way * reach * size).as_vec3(), vertex)
                });
                self.target.find_inside(cpu, &mut tries);
                tries.into_iter().find(|probe| !probe.inside)
            });
            if let Some(free) = free {
                self.pushes[vertex as usize] += into.matrix3.inverse() * (free.point.as_dvec3() - start);
            }
        }
    }

    /// Each guarded vertex takes the mean of its neighbours' pushes, where that is longer than its own.
    fn spread(&mut self, topology: &Topology) {
        self.spread.clear();
        self.spread.extend(topology.neighbours().iter().zip(&self.pushes).zip(&self.gaps).map(
            |((ring, &own), &gap)| {
                let sum: DVec3 = ring.iter().map(|&vertex| self.pushes[vertex as usize]).sum();
                let mean = sum / ring.len().max(1) as f64;
                let (way, missing) = (mean.normalize_or_zero(), mean.length() - own.length());
                if gap >= 0.0 { own + way * missing.max(0.0) } else { own }
            },
        ));
        std::mem::swap(&mut self.pushes, &mut self.spread);
    }
}
