//! Finds the vertices that lie close to a point.

use glam::{IVec3, Vec3};

/// A cell with more vertices than this is in a collapsed part of the mesh, and is passed over.
const CROWDED: usize = 256;

/// Vertices, sorted by the cubes that they lie in.
pub struct Near {
    radius: f32,
    entries: Vec<([i32; 3], u32)>,
}

impl Near {
    /// `radius` is above 0.
    pub fn new(points: &[Vec3], vertices: impl Iterator<Item = u32>, radius: f32) -> Self {
        let entry = |vertex: u32| (cell(points[vertex as usize], radius).to_array(), vertex);
        let mut entries: Vec<_> = vertices.map(entry).collect();
        entries.sort_unstable();
        Self { radius, entries }
    }

    /// All that are within the radius, and some that are not.
    pub fn around(&self, point: Vec3) -> impl Iterator<Item = u32> {
        let [low, high] = [point - self.radius, point + self.radius].map(|corner| cell(corner, self.radius));
        let columns = (low.x..=high.x).flat_map(move |x| (low.y..=high.y).map(move |y| (x, y)));
        columns.flat_map(move |(x, y)| {
            let from = &self.entries[self.entries.partition_point(|entry| entry.0 < [x, y, low.z])..];
            let count = from.iter().take(CROWDED + 1).take_while(|entry| entry.0 <= [x, y, high.z]).count();
            from[..if count > CROWDED { 0 } else { count }].iter().map(|entry| entry.1)
        })
    }
}

fn cell(point: Vec3, radius: f32) -> IVec3 {
    (point / (2.0 * radius)).floor().as_ivec3()
}
