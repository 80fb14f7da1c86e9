//! One collider, and the space in which it is tested.
//!
//! That space is the collider's own, centred on it and stretched by any uneven scale, so that
//! lengths in it are proportional to world lengths. A collider that only moves, turns or scales
//! evenly is therefore never refitted, and floats are as exact far from the origin as near it.

use std::sync::Arc;

use bytemuck::cast;
use glam::{DAffine3, DMat3, DMat4, DVec3, Vec3, Vec4};

use super::columns::Columns;
use crate::Cpu;
use crate::deform::UnusablePoints;
use crate::geometry::surface::{Probe, Surface};
use crate::geometry::{MeshRef, Topology, affine, is_usable, try_inverse};

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum ColliderError {
    #[error(transparent)]
    Points(#[from] UnusablePoints),
    #[error("is flat, so nothing can be inside it; use a mesh with some thickness")]
    Flat,
}

#[derive(Debug, Default)]
pub struct Collider {
    pub(super) surface: Surface,
    /// From the skin's object space to the test space.
    pub(super) from_skin: DAffine3,
    pub(super) to_skin: DAffine3,
    /// In the test space.
    pub(super) offset: f64,
    /// A length safely above the rounding of the test space's floats.
    pub(super) tolerance: f64,
    /// The least that a unit of the test space measures in the skin's.
    pub(super) skin_length: f64,
    /// The faces of `points`, until the surface has been fitted to them.
    unfitted: Option<Arc<Topology>>,
    pub(super) columns: Columns,
    /// The refit and the margin for which the columns were made.
    columns_for: (u64, f32),
    reach: Option<[Vec3; 2]>,
    points: Vec<Vec3>,
}

impl Collider {
    /// Follows `mesh` for a frame. `offset` is a world length. If the mesh has no faces, or it or
    /// the skin is scaled to zero, the collider touches nothing; so too after an error.
    pub fn update(&mut self, mesh: &MeshRef, skin_matrix: DMat4, offset: f64) -> Result<(), ColliderError> {
        self.reach = None;
        let (world, skin) = (affine(mesh.matrix), affine(skin_matrix));
        let (Some(from_world), Some(_)) = (try_inverse(world), try_inverse(skin)) else { return Ok(()) };
        let Some([low, high]) = bounds(mesh.points)?.filter(|_| mesh.topology.face_count() > 0) else {
            return Ok(());
        };
        let centre = low.midpoint(high);
        let (stretch, scale) = stretch(world.matrix3);
        let from_object = DAffine3::from_mat3(stretch) * DAffine3::from_translation(-centre.as_dvec3());
        self.points.clear();
        let [min, max] = if stretch == DMat3::IDENTITY {
            self.points.extend(mesh.points.iter().map(|&point| point - centre));
            [low - centre, high - centre]
        } else {
            let place = |point: &Vec3| from_object.transform_point3(point.as_dvec3()).as_vec3();
            self.points.extend(mesh.points.iter().map(place));
            bounds(&self.points)?.unwrap_or_default()
        };
        self.unfitted = Some(mesh.topology.clone());

        self.from_skin = from_object * from_world * skin;
        self.to_skin = self.from_skin.inverse();
        let axes = self.from_skin.matrix3;
        self.skin_length = axes.x_axis.length().max(axes.y_axis.length()).max(axes.z_axis.length()).recip();
        self.offset = offset / scale;
        self.tolerance = 1e-5 * f64::from((max - min).max_element());
        if self.offset == 0.0 && (max - min).min_element() == 0.0 && self.tolerance > 0.0 {
            return Err(ColliderError::Flat);
        }
        self.reach = Some([min - self.offset as f32, max + self.offset as f32]);
        Ok(())
    }

    /// Readies the surface for questions. A collider that no vertex comes near is spared this.
    pub(super) fn fitted(&mut self, cpu: &Cpu) -> &Self {
        if let Some(topology) = self.unfitted.take() {
            self.surface.update_on(cpu, &topology, &self.points);
            let wanted = (self.surface.refits(), (self.offset + self.tolerance) as f32);
            if std::mem::replace(&mut self.columns_for, wanted) != wanted {
                self.columns.fit(cpu, &self.surface, wanted.1);
            }
        }
        self
    }

    /// How many updates had to refit the collider's tree.
    pub fn refits(&self) -> u64 {
        self.surface.refits()
    }

    /// The box in which points can be touched, in the test space.
    pub(super) fn reach(&self) -> Option<[Vec3; 2]> {
        self.reach
    }

    /// A box around that box, in the skin's object space.
    pub(super) fn bounds_in_skin(&self) -> [DVec3; 2] {
        let Some([min, max]) = self.reach else { return [DVec3::INFINITY, DVec3::NEG_INFINITY] };
        let centre = self.to_skin.transform_point3(min.midpoint(max).as_dvec3());
        let half = self.to_skin.matrix3.abs() * (0.5 * (max - min).as_dvec3() + self.tolerance);
        [centre - half, centre + half]
    }

    /// A point of the skin in the test space.
    #[inline(always)]
    pub(super) fn place(&self, position: DVec3) -> Vec3 {
        self.from_skin.transform_point3(position).as_vec3()
    }

    /// A probe for a point of the skin, if it is within `margin` of the reach.
    #[inline(always)]
    pub(super) fn probe(&self, position: DVec3, id: u32, margin: f32) -> Option<Probe> {
        let [min, max] = self.reach?;
        let point = self.place(position);
        (point.cmpge(min - margin) & point.cmple(max + margin)).all().then(|| Probe::new(point, id))
    }
}

/// The least and greatest corners of the points' box, if there are any.
fn bounds(points: &[Vec3]) -> Result<Option<[Vec3; 2]>, UnusablePoints> {
    let Some(&last) = points.last() else { return Ok(None) };
    // Four points fill three vectors, so nothing has to be shuffled.
    let (fours, rest) = points.as_chunks::<4>();
    let [mut min, mut max, mut sum] = [cast::<_, [Vec4; 3]>([last; 4]); 3];
    let tail = std::array::from_fn(|at| rest.get(at).copied().unwrap_or(last));
    for &four in fours.iter().chain([&tail]) {
        for (at, numbers) in cast::<[Vec3; 4], [Vec4; 3]>(four).into_iter().enumerate() {
            (min[at], max[at], sum[at]) = (min[at].min(numbers), max[at].max(numbers), sum[at] + numbers);
        }
    }
    let min = cast::<_, [Vec3; 4]>(min).into_iter().fold(last, Vec3::min);
    let max = cast::<_, [Vec3; 4]>(max).into_iter().fold(last, Vec3::max);
    let usable =
        sum.iter().all(|sum| sum.is_finite()) && is_usable(min.as_dvec3()) && is_usable(max.as_dvec3());
    if usable { Ok(Some([min, max])) } else { Err(UnusablePoints) }
}

/// Splits `axes` into a rotation or mirror, which is dropped, an even scale, and the stretch that
/// is left: the triangular factor of a QR decomposition.
fn stretch(axes: DMat3) -> (DMat3, f64) {
    let scale = axes.x_axis.length();
    let x = axes.x_axis / scale;
    let y = axes.y_axis.reject_from_normalized(x).normalize();
    let z = x.cross(y) * axes.determinant().signum();
    let stretch = DMat3::from_cols(x, y, z).transpose() * axes / scale;
    (if stretch.abs_diff_eq(DMat3::IDENTITY, 1e-7) { DMat3::IDENTITY } else { stretch }, scale)
}
