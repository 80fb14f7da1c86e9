//! Where each vertex lies on a base mesh, and the form in which scenes save that.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, DVec3, Vec3};

use super::{Match, Settings};
use crate::Cpu;
use crate::deform::{UnusablePoints, Weights};
use crate::geometry::{Point, Topology, is_usable};

/// The saved form is 32-bit words: this tag, the version, a [`Recipe`], the number of vertices that
/// missed, and a [`Link`] for each bound vertex, by rising vertex.
const TAG: i32 = i32::from_be_bytes(*b"FBND");
const VERSION: i32 = 1;

/// Points are shared between threads in runs of this many.
const BLOCK: usize = 4096;

/// What a binding was made for. It holds for as long as this stays the same.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Recipe {
    method: u32,
    /// The bits of a float: the distance or the UV tolerance.
    reach: u32,
    /// The FNV-1a hash of the UV set's name, or 1 for positions in world space.
    variant: u32,
    /// The vertex count, and the low and high halves of the topology's fingerprint.
    base: [u32; 3],
    bound: [u32; 3],
}

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Link {
    pub vertex: u32,
    /// Vertices of the base.
    corners: [u32; 3],
    /// Of the second and third corners.
    weights: [f32; 2],
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum BindingError {
    #[error("does not hold a binding, or is damaged; run ferrig.bind_targets")]
    Corrupt,
    #[error("was saved in format {0} by a newer Ferrig; upgrade the plugin")]
    Newer(i32),
}

/// A saved binding, read in place.
#[derive(Debug, Clone, Copy)]
pub struct Binding<'a> {
    pub recipe: Recipe,
    /// Vertices outside every UV shell, or with no surface in reach.
    pub missed: usize,
    links: &'a [Link],
}

/// A move from the input to its place on the base, which absolute blends add to their offsets.
#[derive(Debug, Clone, Copy)]
pub struct Pull<'a> {
    pub share: f64,
    pub input: &'a [Vec3],
    /// With what takes it into the input's object space.
    pub base: (&'a [Vec3], DAffine3),
}

impl Recipe {
    pub fn new(settings: &Settings, base: &Topology, bound: &Topology) -> Self {
        let hash = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        let (reach, variant) = match settings.method {
            Match::Uv => (settings.uv_tolerance, settings.uv_set.bytes().fold(0x811C_9DC5, hash)),
            Match::Position => (settings.max_distance, settings.placement.is_some().into()),
            Match::Order | Match::Topology => (0.0, 0),
        };
        let [base, bound] = [base, bound].map(|topology| {
            let fingerprint = topology.fingerprint();
            [topology.vertex_count() as u32, fingerprint as u32, (fingerprint >> 32) as u32]
        });
        Self { method: settings.method as u32, reach: (reach as f32).to_bits(), variant, base, bound }
    }

    pub(super) fn encode(self, missed: usize, links: &[Link]) -> Vec<i32> {
        [&[TAG, VERSION], bytemuck::cast_slice(&[self]), &[missed as i32], bytemuck::cast_slice(links)]
            .concat()
    }
}

impl Link {
    pub fn new(vertex: u32, corners: [u32; 3], weights: DVec3) -> Self {
        Self { vertex, corners, weights: [weights.y as f32, weights.z as f32] }
    }

    pub fn for_vertex(self, vertex: u32) -> Self {
        Self { vertex, ..self }
    }

    /// `None` if a corner is not in `values`.
    #[inline]
    fn mix<T>(&self, values: &[T], read: impl Fn(&T) -> DVec3) -> Option<DVec3> {
        let corner = |at: usize| values.get(self.corners[at] as usize).map(&read);
        let (first, [second, third]) = (corner(0)?, self.weights.map(f64::from));
        Some(first + second * (corner(1)? - first) + third * (corner(2)? - first))
    }
}

impl<'a> Binding<'a> {
    /// Reads the header, at a cost that does not grow with the mesh.
    pub fn decode(words: &'a [i32]) -> Result<Self, BindingError> {
        let read = |body: &'a [i32]| {
            let (recipe, body) = body.split_first_chunk::<9>()?;
            let (&missed, links) = body.split_first()?;
            let (missed, links) = (missed.try_into().ok()?, bytemuck::try_cast_slice(links).ok()?);
            Some(Self { recipe: bytemuck::cast(*recipe), missed, links })
        };
        match *words {
            [TAG, VERSION, ref body @ ..] => read(body).ok_or(BindingError::Corrupt),
            [TAG, version, ..] if version > VERSION => Err(BindingError::Newer(version)),
            _ => Err(BindingError::Corrupt),
        }
    }

    /// How many vertices follow nothing.
    pub fn unbound(&self) -> usize {
        (self.recipe.bound[0] as usize).saturating_sub(self.links.len())
    }

    /// Whether the links rise, and lie within the two meshes.
    pub fn is_sound(&self) -> bool {
        let fits = |link: &Link| {
            link.vertex < self.recipe.bound[0]
                && link.corners.iter().all(|&corner| corner < self.recipe.base[0])
                && link.weights.iter().all(|weight| (0.0..=1.0).contains(weight))
        };
        self.links.iter().all(fits) && self.links.is_sorted_by(|a, b| a.vertex < b.vertex)
    }

    /// Moves each bound point by `offsets`, one for each vertex of the base, as they are at its place.
    /// After an error the buffer holds rubbish.
    pub fn carry(
        &self,
        cpu: &Cpu,
        points: &mut [Point],
        (weights, paint): (Weights, Option<&[f32]>),
        offsets: &[Point],
        pull: Option<Pull>,
    ) -> Result<(), UnusablePoints> {
        let follow = |link: &Link, start: usize, block: &mut [Point]| {
            let vertex = link.vertex as usize;
            let point = block.get_mut(vertex.wrapping_sub(start))?;
            let mut offset = link.mix(offsets, |offset| offset.truncate())?;
            if let Some(Pull { share, input, base }) = pull {
                let place = base.1.transform_point3(link.mix(base.0, |point| point.as_dvec3())?);
                offset += share * (place - input[vertex].as_dvec3());
            }
            offset *= weights.at(vertex) * paint.map_or(1.0, |map| map[vertex].into());
            // Taking away +0 keeps a coordinate of -0 as it is; adding it would not.
            *point -= (DVec3::ZERO - offset).extend(0.0);
            is_usable(point.truncate()).then_some(())
        };
        let failed = AtomicBool::new(false);
        let nanoseconds = 4.0 * self.links.len() as f64 / points.len().max(1) as f64;
        cpu.chunks(points, BLOCK, nanoseconds, |start, block| {
            let [first, end] = [start, start + block.len()]
                .map(|vertex| self.links.partition_point(|link| (link.vertex as usize) < vertex));
            let links = self.links.get(first..end);
            if !links.is_some_and(|links| links.iter().all(|link| follow(link, start, block).is_some())) {
                failed.store(true, Relaxed);
            }
        });
        if failed.into_inner() { Err(UnusablePoints) } else { Ok(()) }
    }
}
