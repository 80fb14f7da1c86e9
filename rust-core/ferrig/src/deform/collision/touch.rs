//! A vertex that a collider touches, and its nearest way out. All is in the collider's test space.

use glam::{DVec3, Vec3};

use super::Collider;
use crate::Cpu;
use crate::geometry::surface::{Probe, SLOPE};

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
    /// The touch of a probe that lies at `start`, ending by the nearest point of a solid.
    #[inline(always)]
    pub fn new(collider: &Collider, probe: &Probe, start: DVec3, nearest: DVec3) -> Self {
        Self::by_nearest(collider, probe, [start, nearest], || {
            outward_normal(collider, probe.triangle, nearest)
        })
    }

    /// The same for a sheet, behind which everything is inside. Its travel is 0 if it is clear.
    pub fn on_sheet(collider: &Collider, probe: &Probe, start: DVec3, nearest: DVec3) -> Self {
        let (surface, gap) = (&collider.surface, start - nearest);
        let normal = surface.normal(probe.triangle);
        let (mut height, aside) = (gap.dot(normal), gap.reject_from_normalized(normal).length());
        if aside > collider.tolerance {
            let place = surface.nearest_on(probe.triangle, start);
            if surface.is_on_rim(&place) {
                // Past its border a sheet's push dies away, as a cloth would hang from it.
                let travel = (collider.offset - height - f64::from(SLOPE) * aside).max(0.0);
                let touch = Self::by_nearest(collider, probe, [start, nearest], || normal);
                let distance = (collider.offset - travel) as f32;
                return Self { distance, travel: travel as f32, end: start + travel * normal, ..touch };
            }
            height = gap.dot(collider.normal_at(&place));
        }
        if height >= 0.0 && gap.length() >= collider.offset {
            return Self::default();
        }
        Self::by_nearest(collider, &Probe { inside: height < 0.0, ..*probe }, [start, nearest], || normal)
    }

    #[inline(always)]
    fn by_nearest(
        collider: &Collider,
        probe: &Probe,
        [start, nearest]: [DVec3; 2],
        normal: impl FnOnce() -> DVec3,
    ) -> Self {
        let gap = if probe.inside { nearest - start } else { start - nearest };
        let distance = gap.length();
        // Within rounding of the surface the gap has no direction to speak of.
        let way_out = if distance > collider.tolerance { gap * distance.recip() } else { normal() };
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

    /// Whether it is inside by more than rounding.
    #[inline(always)]
    pub fn is_deep(&self, collider: &Collider) -> bool {
        self.inside && self.distance > collider.tolerance as f32
    }

    /// Makes it end this far from where it starts.
    pub fn send(&mut self, way: Vec3) {
        (self.end, self.travel) = (self.start.as_dvec3() + way.as_dvec3(), way.length());
    }
}

/// A triangle's normal, turned to the side that is outside: no repair can wind every mesh.
#[cold]
fn outward_normal(collider: &Collider, triangle: u32, point: DVec3) -> DVec3 {
    let normal = collider.surface.normal(triangle);
    if collider.offset == 0.0 {
        return normal;
    }
    // Toward the triangle's middle, to keep clear of the faces across a sharp edge.
    let middle = collider.surface.corners(triangle).into_iter().sum::<DVec3>() / 3.0;
    let mut front = [Probe::new((point.midpoint(middle) + collider.tolerance * normal).as_vec3(), 0)];
    collider.surface.find_inside(&Cpu::new(1), &mut front);
    if front[0].inside { -normal } else { normal }
}
