//! Blurs values that are scattered in space.
//!
//! Each is shared among the corners of its cube, and read back in the same way, so the result is
//! continuous in every point and value, and needs no faces.

use fearless_simd::{f32x8, prelude::*};
use glam::{IVec3, Vec3, Vec3A, Vec4};
use rustc_hash::FxHashMap;

/// `N` numbers at each place, `N` being a multiple of 8. It is quickest if neighbours are added, and read, one after another.
#[derive(Debug, Default)]
pub(crate) struct Field<const N: usize> {
    per_cell: f32,
    /// In the order in which they were first added to, and each one's place in that list.
    corners: Vec<(IVec3, [f32; N])>,
    places: FxHashMap<IVec3, usize>,
    /// What has been added to one cube, and not yet to `corners`.
    open: Cube<N>,
}

pub(crate) struct Reader<'a, const N: usize> {
    field: &'a Field<N>,
    last: Cube<N>,
}

#[derive(Debug)]
#[repr(C, align(64))]
struct Cube<const N: usize> {
    corners: [[f32; N]; 8],
    /// In cells; NaN for none.
    low: Vec3A,
}

impl<const N: usize> Default for Cube<N> {
    fn default() -> Self {
        Self { low: Vec3A::NAN, corners: [[0.0; N]; 8] }
    }
}

impl<const N: usize> Cube<N> {
    #[inline(always)]
    fn holds(&self, place: Vec3A) -> bool {
        (place.cmpge(self.low) & place.cmplt(self.low + 1.0)).all()
    }

    #[inline(always)]
    fn shares(&self, place: Vec3A) -> [f32; 8] {
        let Vec3 { x, y, z } = (place - self.low).into();
        let level = Vec4::new(1.0 - x, x, 1.0 - x, x) * Vec4::new(1.0 - y, 1.0 - y, y, y);
        bytemuck::cast([level * (1.0 - z), level * z])
    }
}

impl<const N: usize> Field<N> {
    /// Empties it, for cubes of this size.
    pub fn begin(&mut self, cell_size: f32) {
        self.per_cell = cell_size.max(1e-20).recip();
        self.corners.clear();
        self.places.clear();
        self.open = Cube::default();
    }

    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, point: Vec3, values: [f32; N]) {
        let place = Vec3A::from(point) * self.per_cell;
        if !self.open.holds(place) {
            self.end();
            self.open.low = place.floor();
        }
        let shares = self.open.shares(place);
        for (sums, share) in self.open.corners.iter_mut().zip(shares) {
            add_share(simd, sums, &values, share);
        }
    }

    /// Readies it for reading.
    pub fn end(&mut self) {
        let Cube { low, corners } = std::mem::take(&mut self.open);
        for (at, sums) in corners.into_iter().enumerate().filter(|_| !low.is_nan()) {
            let place = *self.places.entry(corner(low, at)).or_insert(self.corners.len());
            if place == self.corners.len() {
                self.corners.push((corner(low, at), [0.0; N]));
            }
            self.corners[place].1.iter_mut().zip(sums).for_each(|(known, sum)| *known += sum);
        }
    }

    pub fn reader(&self) -> Reader<'_, N> {
        Reader { field: self, last: Cube::default() }
    }

    fn cube(&self, low: Vec3A) -> Cube<N> {
        let known = |at| self.places.get(&corner(low, at)).map_or([0.0; N], |&place| self.corners[place].1);
        Cube { low, corners: std::array::from_fn(known) }
    }
}

impl<const N: usize> Reader<'_, N> {
    /// The weighted sum of the samples within two cubes of the point.
    #[inline(always)]
    pub fn at<S: Simd>(&mut self, simd: S, point: Vec3) -> [f32; N] {
        let place = Vec3A::from(point) * self.field.per_cell;
        if !self.last.holds(place) {
            self.last = self.field.cube(place.floor());
        }
        let mut sums = [0.0; N];
        for (values, share) in self.last.corners.iter().zip(self.last.shares(place)) {
            add_share(simd, &mut sums, values, share);
        }
        sums
    }
}

#[inline(always)]
fn add_share<S: Simd, const N: usize>(simd: S, sums: &mut [f32; N], values: &[f32; N], share: f32) {
    for (sums, values) in sums.as_chunks_mut::<8>().0.iter_mut().zip(values.as_chunks().0) {
        f32x8::load_array_ref(simd, values)
            .mul_add(share, f32x8::load_array_ref(simd, sums))
            .store_array(sums);
    }
}

fn corner(low: Vec3A, at: usize) -> IVec3 {
    low.as_ivec3().wrapping_add(IVec3::new(at as i32 & 1, at as i32 >> 1 & 1, at as i32 >> 2))
}

/// A field whose cubes can grow from frame to frame. They would sweep over the points if they did,
/// so it fades between two sizes that are powers of two. It can be read only where it was added to.
#[derive(Debug, Default)]
pub(crate) struct Blur<const N: usize> {
    pub field: Field<N>,
    coarse: Field<N>,
    coarse_share: f32,
}

impl<const N: usize> Blur<N> {
    pub fn begin(&mut self, cell_size: f32) {
        let level = cell_size.max(1e-20).log2();
        self.coarse_share = level - level.floor();
        self.field.begin(level.floor().exp2());
    }

    /// A coarse cube is eight fine ones, so the fine corners can stand for all the points, both ways.
    #[inline(always)]
    pub fn end<S: Simd>(&mut self, simd: S) {
        self.field.end();
        self.coarse.begin(2.0);
        for &(corner, values) in &self.field.corners {
            self.coarse.add(simd, corner.as_vec3(), values);
        }
        self.coarse.end();
        let mut coarse = self.coarse.reader();
        for (corner, values) in &mut self.field.corners {
            *values = values.map(|value| value * (1.0 - self.coarse_share));
            // It holds about four times as much of a surface.
            add_share(simd, values, &coarse.at(simd, corner.as_vec3()), 0.25 * self.coarse_share);
        }
    }
}
