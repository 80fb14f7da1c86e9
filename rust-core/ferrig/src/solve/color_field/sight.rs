//! Where a line of sight from a pivot meets a surface.

use glam::DVec3;

use crate::Cpu;
use crate::geometry::surface::{Nearest, Ray, Surface};

/// The first point that the line meets. If it meets none, it is the point that the line misses by the
/// smallest angle, which lies on a border or an outline. `direction` is of unit length.
pub(crate) fn in_direction(cpu: &Cpu, surface: &Surface, pivot: DVec3, direction: DVec3) -> Option<Nearest> {
    let mut rays = [Ray::new(pivot.as_vec3(), direction.as_vec3(), 0)];
    surface.cast(cpu, &mut rays);
    if rays[0].has_hit() {
        return Some(surface.nearest_on(rays[0].triangle, pivot + f64::from(rays[0].distance) * direction));
    }
    let edges = (0..surface.triangles().len() as u32).flat_map(|triangle| {
        let [a, b, c] = surface.corners(triangle).map(|corner| corner - pivot);
        [[a, b], [b, c], [c, a]].map(|ends| (triangle, nearest_in_angle(ends, direction)))
    });
    let (triangle, (_, point)) = edges.max_by(|a, b| a.1.0.total_cmp(&b.1.0))?;
    Some(surface.nearest_on(triangle, pivot + point))
}

/// The point of an edge that lies most nearly in a direction from the origin, after its cosine.
fn nearest_in_angle([from, to]: [DVec3; 2], direction: DVec3) -> (f64, DVec3) {
    let with_cosine = |point: DVec3| (point.try_normalize().map_or(-1.0, |unit| unit.dot(direction)), point);
    // The direction's shadow on the plane of the edge and the origin, as a mix of the two ends.
    let normal = from.cross(to);
    let (of_from, of_to) = (direction.cross(to).dot(normal), from.cross(direction).dot(normal));
    if of_from > 0.0 && of_to > 0.0 {
        return with_cosine(from.lerp(to, of_to / (of_from + of_to)));
    }
    let (first, second) = (with_cosine(from), with_cosine(to));
    if first.0 > second.0 { first } else { second }
}
