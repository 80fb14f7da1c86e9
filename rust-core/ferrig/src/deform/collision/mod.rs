//! Pushes points out of meshes, swells the skin around the dents, and remembers them.
//!
//! Each stage works on a list of [`Dents`] at full weight and leaves the skin as it is, so that
//! weights apply once, to the whole of a vertex's way.

mod bulge;
mod collider;
mod columns;
mod contact;
mod dents;
mod escape;
mod patches;
mod soften;
mod sticky;

use fearless_simd::dispatch;
use glam::Vec3A;

pub use self::bulge::Bulge;
use self::bulge::Swelling;
pub use self::collider::{Collider, ColliderError};
use self::contact::Contact;
pub use self::dents::{Dent, Dents};
use self::soften::Softening;
use self::sticky::Memory;
pub use self::sticky::Sticky;
use super::{UnusablePoints, Weights};
use crate::Cpu;
use crate::geometry::{Point, Topology};

/// Which way a vertex leaves a collider.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// To the nearest point of the surface.
    Closest,
    /// Against the skin's normal: a dent.
    #[default]
    Inward,
    /// Along the skin's normal: cloth over a body.
    Outward,
}

/// The deformed geometry, in its object space.
#[derive(Debug, Clone, Copy)]
pub struct Skin<'a> {
    pub points: &'a [Point],
    /// Without faces every side acts as [`Side::Closest`], and nothing is smoothed or swells.
    pub topology: Option<&'a Topology>,
    /// Vertices of weight 0 are not tested.
    pub weights: Weights<'a>,
}

#[derive(Debug, Default)]
pub struct Settings<'a> {
    pub side: Side,
    /// How many rings of vertices a dent draws down with it.
    pub smooth_iterations: u32,
    pub bulge: Option<Bulge<'a>>,
    pub sticky: Option<Sticky<'a>>,
}

/// Buffers that each frame reuses. Nothing in them affects the next result.
#[derive(Debug, Default)]
pub struct Solver {
    dents: Dents,
    contact: Contact,
    softening: Softening,
    swelling: Swelling,
    memory: Memory,
}

impl Solver {
    /// Finds where each vertex goes. The colliders must have been updated for this frame.
    pub fn solve(
        &mut self,
        cpu: &Cpu,
        skin: Skin,
        colliders: &mut [Collider],
        settings: Settings,
    ) -> Result<&Dents, UnusablePoints> {
        // The last frame tells how long this one will take.
        cpu.staged(150.0 * self.dents.len() as f64, || self.run_stages(cpu, skin, colliders, settings))?;
        Ok(&self.dents)
    }

    fn run_stages(
        &mut self,
        cpu: &Cpu,
        skin: Skin,
        colliders: &mut [Collider],
        settings: Settings,
    ) -> Result<(), UnusablePoints> {
        let Self { dents, contact, softening, swelling, memory } = self;
        dents.reset(skin.points.len());
        contact.press(cpu, skin, colliders, settings.side, dents)?;
        let mut normals: &[Vec3A] = &[];
        if let Some(topology) = skin.topology.filter(|_| !dents.is_empty()) {
            if settings.smooth_iterations > 0 {
                softening.run(cpu, skin, topology.rings(), settings.smooth_iterations, dents);
                contact.correct(cpu, skin, colliders, dents);
            }
            if let Some(bulge) = &settings.bulge {
                swelling.run(cpu, (skin, topology.rings()), colliders, bulge, dents);
                normals = swelling.normals();
            }
        }
        if let Some(sticky) = settings.sticky {
            memory.run(cpu, skin, normals, sticky, dents);
            contact.correct(cpu, skin, colliders, dents);
        }
        Ok(())
    }
}

/// [`Cpu::chunks`], compiled for each instruction set. `work` must be `#[inline(always)]` to gain by it.
fn in_chunks<T: Send>(
    cpu: &Cpu,
    items: &mut [T],
    nanoseconds_per_item: f64,
    work: impl Fn(usize, &mut [T]) + Sync,
) {
    cpu.chunks(
        items,
        512,
        nanoseconds_per_item,
        |first, chunk| dispatch!(cpu.level(), _simd => work(first, chunk)),
    );
}

impl Skin<'_> {
    /// A point at the precision of a mesh, which is enough for normals and areas.
    #[inline(always)]
    fn float_point(&self, vertex: u32) -> Vec3A {
        Vec3A::from_vec4(self.points[vertex as usize].as_vec4())
    }
}
