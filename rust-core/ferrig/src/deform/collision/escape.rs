//! Where a touched vertex leaves the collider. Everything here is in the collider's test space.

use glam::{DVec3, Vec3};

use super::patches::Patches;
use super::{Collider, Dents, Side, Skin};
use crate::Cpu;
use crate::geometry::surface::{NO_TRIANGLE, Probe, Ray};

/// A ray gives up after this many faces that are buried in the collider.
const MOST_LAYERS: usize = 16;

/// A vertex that is inside a collider or within its offset.
#[derive(Debug, Default, Clone, Copy)]
pub struct Touch {
    pub vertex: u32,
    pub inside: bool,
    pub start: Vec3,
    /// To the nearest point of the surface.
    pub distance: f32,
    /// The unit direction out of the collider there.
    pub way_out: Vec3,
    /// From the start, in full precision, to the end.
    pub travel: f32,
    pub end: DVec3,
}

impl Touch {
    /// The touch of a probe that lies at `start`, ending by the nearest point of the surface.
    #[inline(always)]
    pub fn new(collider: &Collider, probe: &Probe, start: DVec3, nearest: DVec3) -> Self {
        let gap = if probe.inside { nearest - start } else { start - nearest };
        let distance = gap.length();
        // Within rounding of the surface the gap has no direction to speak of.
        let way_out = if distance > collider.tolerance {
            gap * distance.recip()
        } else {
            outward_normal(collider, probe.triangle, nearest)
        };
        let end = nearest + collider.offset * way_out;
        Self {
            vertex: probe.id,
            inside: probe.inside,
            start: start.as_vec3(),
            distance: distance as f32,
            way_out: way_out.as_vec3(),
            travel: end.distance(start) as f32,
            end,
        }
    }

    /// How far it is from the nearest point at which it may rest.
    pub fn depth(&self, collider: &Collider) -> f32 {
        collider.offset as f32 + if self.inside { self.distance } else { -self.distance }
    }
}

/// A triangle's normal, turned to the side that is outside, since normals may be inverted.
#[cold]
fn outward_normal(collider: &Collider, triangle: u32, point: DVec3) -> DVec3 {
    let normal = collider.surface.normal(triangle);
    // Toward the triangle's middle, to keep clear of the faces across a sharp edge.
    let middle = collider.surface.corners(triangle).into_iter().sum::<DVec3>() / 3.0;
    let mut front = [Probe::new((point.midpoint(middle) + collider.tolerance * normal).as_vec3(), 0)];
    collider.surface.find_inside(&Cpu::new(1), &mut front);
    if front[0].inside { -normal } else { normal }
}

#[derive(Debug, Default)]
pub struct Escape {
    patches: Patches,
    rays: Vec<Ray>,
    probes: Vec<Probe>,
    /// Where each ray's vertex ends and how far it travels, unless the face that it hit is buried.
    exits: Vec<(DVec3, f32)>,
}

impl Escape {
    /// Changes the `end` of each touch that may not leave by its nearest point: because that lies
    /// on the wrong side, or on a face that is buried in the collider.
    pub fn run(
        &mut self,
        cpu: &Cpu,
        (skin, dents): (Skin, &Dents),
        collider: &Collider,
        side: Side,
        touches: &mut [Touch],
    ) {
        let Some(topology) = skin.topology.filter(|_| side != Side::Closest) else { return };
        let headings = self.patches.headings(cpu, skin, topology, collider, side, touches);
        let step = collider.tolerance as f32;

        self.rays.clear();
        self.probes.clear();
        for (touch, id) in touches.iter().zip(0..).filter(|(touch, _)| touch.inside) {
            let heading = headings[id as usize];
            let cosine = touch.way_out.dot(heading.direction);
            if heading.turn > 0.0 || cosine < 0.0 {
                // A way out that leads to the wrong side is mirrored.
                let way_out = touch.way_out - 2.0 * cosine.min(0.0) * heading.direction;
                let direction = way_out.lerp(heading.direction, heading.turn);
                let direction = direction.normalize_or(heading.direction);
                // Starting a little behind finds the surface that a vertex rests on.
                self.rays.push(Ray::new(touch.start - step * direction, direction, id));
            } else {
                self.probes.push(Probe::new(touch.start + (touch.distance + step) * touch.way_out, id));
            }
        }
        collider.surface.find_inside(cpu, &mut self.probes);
        self.rays.extend(
            self.probes
                .iter()
                .filter(|probe| probe.inside)
                .map(|buried| Ray::new(buried.point, headings[buried.id as usize].direction, buried.id)),
        );

        for _ in 0..MOST_LAYERS {
            if self.rays.is_empty() {
                break;
            }
            collider.surface.cast(cpu, &mut self.rays);
            // A ray that leaves through a hole keeps its nearest point.
            self.rays.retain(|ray| ray.triangle != NO_TRIANGLE);
            self.probes.resize(self.rays.len(), Probe::default());
            self.exits.resize(self.rays.len(), Default::default());
            cpu.zip_chunks((&mut self.probes, &mut self.exits), 512, 60.0, |first, probes, exits| {
                for ((probe, exit), ray) in probes.iter_mut().zip(exits).zip(&self.rays[first..]) {
                    let ((point, normal), id) = (hit(collider, ray), ray.id as usize);
                    *probe = Probe::new((point + collider.tolerance * normal).as_vec3(), ray.id);
                    let (touch, end) = (&touches[id], point + collider.offset * normal);
                    let start =
                        collider.from_skin.transform_point3(dents.position(skin.points, touch.vertex));
                    let is_near = point.distance(start) as f32 <= headings[id].limit;
                    *exit =
                        if is_near { (end, end.distance(start) as f32) } else { (touch.end, touch.travel) };
                }
            });
            collider.surface.find_inside(cpu, &mut self.probes);
            let mut beyond = self.probes.iter().zip(&self.exits);
            self.rays.retain_mut(|ray| {
                let (beyond, &exit) = beyond.next().expect("each ray has a probe");
                if beyond.inside {
                    ray.origin = beyond.point;
                } else {
                    (touches[ray.id as usize].end, touches[ray.id as usize].travel) = exit;
                }
                beyond.inside
            });
        }
    }
}

/// Where a ray hit, and the normal there on the side to which the ray leaves.
fn hit(collider: &Collider, ray: &Ray) -> (DVec3, DVec3) {
    let direction = ray.direction.as_dvec3();
    let point = ray.origin.as_dvec3() + f64::from(ray.distance) * direction;
    let normal = collider.surface.normal(ray.triangle);
    (collider.surface.nearest_on(ray.triangle, point).point, normal * normal.dot(direction).signum())
}
