//! Where rays from inside a collider leave it, past the faces that one shell buries in another.
//!
//! Where a shell runs into itself, as an arm does into the chest, there is no good way out. Cloth that is
//! caught there goes to its nearest point, and so stays in the crease and is not squeezed out of it.

use glam::Vec3;

use super::super::Collider;
use super::super::touch::Touch;
use crate::Cpu;
use crate::geometry::surface::{Probe, Ray};

/// A ray gives up after this many buried faces.
const MOST_LAYERS: usize = 16;

#[derive(Debug, Clone, Copy)]
pub struct Exit {
    /// Infinite for a ray that leaves through a hole.
    pub distance: f32,
    /// On the side to which the ray leaves.
    pub normal: Vec3,
    /// Whether it is still inside there.
    pub is_buried: bool,
}

#[derive(Debug, Default)]
pub struct Exits {
    rays: Vec<Ray>,
    probes: Vec<Probe>,
    list: Vec<Exit>,
}

impl Exits {
    /// For each touch, a probe just past its nearest point.
    pub fn buried<'a>(
        &mut self,
        cpu: &Cpu,
        collider: &Collider,
        touches: impl Iterator<Item = &'a Touch>,
    ) -> &[Probe] {
        let past = |touch: &Touch| touch.start + (touch.distance + collider.tolerance as f32) * touch.way_out;
        self.probes.clear();
        self.probes.extend(touches.map(|touch| Probe::new(past(touch), 0)));
        if !collider.is_sheet {
            collider.surface.find_inside(cpu, &mut self.probes);
        }
        &self.probes
    }

    /// One for each start and unit direction.
    pub fn find(
        &mut self,
        cpu: &Cpu,
        collider: &Collider,
        ways: impl Iterator<Item = (Vec3, Vec3)>,
    ) -> &[Exit] {
        let Self { rays, probes, list } = self;
        let step = collider.tolerance as f32;
        rays.clear();
        rays.extend(ways.zip(0..).map(|((start, direction), id)| Ray::new(start, direction, id)));
        list.clear();
        list.resize(rays.len(), Exit { distance: 0.0, normal: Vec3::ZERO, is_buried: false });
        for _ in 0..MOST_LAYERS {
            collider.surface.cast(cpu, rays);
            probes.clear();
            rays.retain(|ray| {
                let exit = &mut list[ray.id as usize];
                exit.distance += ray.distance;
                if ray.has_hit() {
                    let normal = collider.surface.normal(ray.triangle).as_vec3();
                    exit.normal = normal * normal.dot(ray.direction).signum();
                    probes.push(Probe::new(
                        ray.origin + ray.distance * ray.direction + step * exit.normal,
                        ray.id,
                    ));
                }
                ray.has_hit()
            });
            if rays.is_empty() || collider.is_sheet {
                break;
            }
            collider.surface.find_inside(cpu, probes);
            let mut beyond = probes.iter();
            rays.retain_mut(|ray| {
                let beyond = beyond.next().expect("each ray has a probe");
                ray.origin = beyond.point;
                list[ray.id as usize].is_buried = beyond.inside;
                beyond.inside && collider.has_several_shells()
            });
        }
        list
    }
}
