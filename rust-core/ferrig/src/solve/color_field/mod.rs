//! Vertex colours as a function of the place on a surface.

mod coordinates;
mod fill;
mod sight;

use glam::{DMat2, DVec2, DVec3, DVec4, Vec3};

use self::coordinates::face_coordinates;
pub use self::fill::{Unpainted, fill_unpainted};
pub(crate) use self::sight::in_direction;
use crate::geometry::{Topology, vertex_normal};

/// All are continuous, exact at vertices and within the painted range, and an edge whose ends have
/// one colour has it all along.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Interpolation {
    /// Each corner's colour and slope, blended so that the slope carries on across edges.
    Rbf,
    /// Linear on each triangle.
    Barycentric,
    /// By nearness to the corners of the face.
    InverseDistance,
}

/// A point on one triangle of a face.
#[derive(Debug, Clone, Copy)]
pub struct Place {
    pub face: usize,
    pub triangle: [u32; 3],
    pub weights: DVec3,
    pub point: DVec3,
}

#[derive(Clone, Copy)]
pub struct ColorField<'a> {
    pub topology: &'a Topology,
    pub points: &'a [Vec3],
    /// RGBA for each vertex.
    pub colors: &'a [DVec4],
}

impl ColorField<'_> {
    /// `shares` is room to work in.
    pub fn at(&self, place: &Place, interpolation: Interpolation, shares: &mut Vec<(u32, f64)>) -> DVec4 {
        shares.clear();
        let face = self.topology.face(place.face);
        if interpolation == Interpolation::Barycentric
            || !face_coordinates(face, self.points, place.point, shares)
        {
            shares.clear();
            shares.extend(place.triangle.into_iter().zip(place.weights.to_array()));
        }
        let (mut sum, mut total) = (DVec4::ZERO, 0.0);
        let (mut least, mut most) = (DVec4::INFINITY, DVec4::NEG_INFINITY);
        for &(vertex, share) in shares.iter().filter(|(_, share)| *share > 0.0) {
            let own = self.color(vertex);
            let (color, weight) = match interpolation {
                Interpolation::Barycentric => (own, share),
                // On an edge this is the inverse square of the distance to its two ends, and the
                // other corners have faded out, so that nothing jumps between faces.
                Interpolation::InverseDistance => {
                    (own, share / self.point(vertex).distance(place.point).max(1e-100))
                }
                // On a rectangle, squared bilinear weights are level across every edge.
                Interpolation::Rbf => (self.extrapolate(vertex, shares), share * share),
            };
            (sum, total) = (sum + weight * color, total + weight);
            (least, most) = (least.min(color), most.max(color));
        }
        (sum / total).max(least).min(most)
    }

    fn point(&self, vertex: u32) -> DVec3 {
        self.points[vertex as usize].as_dvec3()
    }

    fn color(&self, vertex: u32) -> DVec4 {
        self.colors[vertex as usize]
    }

    /// The corners of the faces around a vertex, some of them twice.
    fn ring(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let faces = self.topology.vertex_faces().row(vertex as usize).iter();
        faces.flat_map(|&face| self.topology.face(face as usize)).copied()
    }

    /// A vertex's colour, carried along its slope to the place that has these shares.
    ///
    /// The slope is a least-squares fit with the radial weight 1 / distance². It is scaled down
    /// until it predicts nothing outside the ring's colours (the limiter of Barth and Jespersen),
    /// which makes it level at a peak and at the foot of a step.
    fn extrapolate(&self, vertex: u32, shares: &[(u32, f64)]) -> DVec4 {
        let own = self.color(vertex);
        let Some(normal) = vertex_normal(self.topology, vertex as usize, |at| self.point(at)).try_normalize()
        else {
            return own;
        };
        let (tangent, binormal) = normal.any_orthonormal_pair();
        let chord = |other: u32| {
            let chord = self.point(other) - self.point(vertex);
            DVec2::new(chord.dot(tangent), chord.dot(binormal))
        };
        let (mut spread, mut moments) = (DMat2::IDENTITY * 1e-9, [DVec4::ZERO; 2]);
        let (mut fall, mut rise) = (DVec4::ZERO, DVec4::ZERO);
        for other in self.ring(vertex) {
            let change = self.color(other) - own;
            let weighted = chord(other) / self.point(other).distance_squared(self.point(vertex)).max(1e-100);
            spread += DMat2::from_cols(weighted * chord(other).x, weighted * chord(other).y);
            moments = [moments[0] + change * weighted.x, moments[1] + change * weighted.y];
            (fall, rise) = (fall.min(change), rise.max(change));
        }
        let inverse = spread.inverse();
        let predicted = |other: u32| {
            let step = inverse * chord(other);
            moments[0] * step.x + moments[1] * step.y
        };
        // Keeps rounding along a level direction from flattening the whole slope.
        let slack = 1e-4 * (rise - fall) + 1e-100;
        let limit = self.ring(vertex).map(predicted).fold(DVec4::ONE, |limit, change| {
            let room = DVec4::select(change.cmpgt(DVec4::ZERO), rise, -fall);
            limit.min((room + slack) / change.abs().max(slack))
        });
        // As in Fritsch and Carlson's splines, no edge is steeper than three times its true change.
        let toward = |&(other, share): &(u32, f64)| {
            let is_edge = self.topology.neighbours().row(vertex as usize).contains(&other);
            let steepest = if is_edge { 3.0 * (self.color(other) - own).abs() } else { DVec4::INFINITY };
            share * (limit * predicted(other)).clamp(fall.max(-steepest), rise.min(steepest))
        };
        own + shares.iter().map(toward).sum::<DVec4>()
    }
}
