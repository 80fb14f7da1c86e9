//! Small helpers for moving between spaces.

use glam::{DAffine3, DMat4, Vec3};

/// The matrix without its projective part.
pub fn affine(matrix: DMat4) -> DAffine3 {
    DAffine3::from_mat4(matrix)
}

/// The inverse, or `None` if the transform flattens space. Any uniform scale above zero passes.
pub fn try_inverse(transform: DAffine3) -> Option<DAffine3> {
    let axes = transform.matrix3;
    let longest = axes.x_axis.length().max(axes.y_axis.length()).max(axes.z_axis.length());
    let solid = axes.determinant().abs() > 1e-12 * longest.powi(3);
    solid.then(|| transform.inverse()).filter(DAffine3::is_finite)
}

/// 0 at `from`, 1 at `to`, level at both. `from` may be the larger.
pub fn smoothstep(from: f64, to: f64, value: f64) -> f64 {
    let along = ((value - from) / (to - from)).clamp(0.0, 1.0);
    along * along * (3.0 - 2.0 * along)
}

/// 0 at `from`, 1 at `to`, and straight between. `from` may be the larger.
#[inline(always)]
pub(crate) fn ramp([from, to]: [f32; 2], value: f32) -> f32 {
    ((value - from) / (to - from)).clamp(0.0, 1.0)
}

/// The least and greatest corners. With no points, the least is the greater.
#[inline(always)]
pub(crate) fn box_around(points: impl Iterator<Item = Vec3>) -> [Vec3; 2] {
    let empty = [glam::Vec3A::INFINITY, glam::Vec3A::NEG_INFINITY];
    points.fold(empty, |[min, max], point| [min.min(point.into()), max.max(point.into())]).map(Vec3::from)
}
