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
mod posed;
mod reach;
mod repair;
mod self_contact;
mod soften;
mod sticky;
mod touch;

use fearless_simd::dispatch;
use glam::Vec3A;

pub use self::bulge::Bulge;
use self::bulge::{Limits, Swelling};
pub use self::collider::{Collider, ColliderError, ColliderKind};
use self::contact::Contact;
pub use self::dents::{Dent, Dents};
use self::posed::Posed;
use self::reach::{Membrane, Reach};
use self::self_contact::{Fold, SelfContact};
use self::soften::Softening;
pub use self::sticky::Sticky;
use self::sticky::{Between, Memory};
use super::{UnusablePoints, Weights};
use crate::Cpu;
use crate::geometry::{MeshRef, Point, Topology, ramp};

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

/// What needs more of the skin than [`Skin`] has.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Flesh<'a> {
    /// With the skin's own topology.
    pub rest: &'a MeshRef<'a>,
    /// How far under the skin a collider still presses it, in object space.
    pub reach: f64,
    pub self_contact: bool,
}

/// Buffers that each frame reuses. Nothing in them affects the next result.
#[derive(Debug, Default)]
pub struct Solver {
    stages: Stages,
    memory: Memory,
    between: Between,
}

/// All that makes the dents of one pose.
#[derive(Debug, Default)]
struct Stages {
    dents: Dents,
    posed: Posed,
    self_contact: SelfContact,
    reach: Reach,
    contact: Contact,
    softening: Softening,
    swelling: Swelling,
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
        self.solve_with(cpu, (skin, None), colliders, settings)
    }

    pub(crate) fn solve_with(
        &mut self,
        cpu: &Cpu,
        (skin, flesh): (Skin, Option<Flesh>),
        colliders: &mut [Collider],
        settings: Settings,
    ) -> Result<&Dents, UnusablePoints> {
        // The last frame tells how long this one will take.
        let searched = if flesh.is_some_and(Flesh::needs_surface) { skin.points.len() } else { 0 };
        let nanoseconds = 150.0 * self.stages.dents.len() as f64 + 20.0 * searched as f64;
        cpu.staged(nanoseconds, || self.run(cpu, (skin, flesh), colliders, settings))?;
        Ok(&self.stages.dents)
    }

    fn run(
        &mut self,
        cpu: &Cpu,
        (skin, flesh): (Skin, Option<Flesh>),
        colliders: &mut [Collider],
        mut settings: Settings,
    ) -> Result<(), UnusablePoints> {
        let Self { stages, memory, between } = self;
        let mut sticky = settings.sticky.take();
        sticky.iter_mut().for_each(|sticky| sticky.state.clear());
        let Some((past, sticky)) = sticky.and_then(|sticky| Some((sticky.past(skin)?, sticky))) else {
            return stages.run(cpu, (skin, flesh), colliders, &settings);
        };
        memory.begin(&past, sticky.half_life);
        for share in past.pose.shares(skin, colliders).filter(|_| sticky.time > past.time) {
            between.blend(past.pose, skin, colliders, share);
            let skin = Skin { points: &between.points, ..skin };
            stages.run(cpu, (skin, flesh), &mut between.colliders, &settings)?;
            let time = past.time + f64::from(share) * (sticky.time - past.time);
            memory.advance(cpu, time, skin, stages.swelling.normals(), &mut stages.dents);
        }
        stages.run(cpu, (skin, flesh), colliders, &settings)?;
        stages.contact.mark(&stages.dents);
        memory.advance(cpu, sticky.time, skin, stages.swelling.normals(), &mut stages.dents);
        memory.write(sticky.state, past, skin, colliders);
        stages.contact.correct(cpu, skin, colliders, &mut stages.dents);
        Ok(())
    }
}

impl Flesh<'_> {
    fn needs_surface(self) -> bool {
        self.self_contact || self.reach > 0.0
    }
}

impl Stages {
    fn run(
        &mut self,
        cpu: &Cpu,
        (skin, flesh): (Skin, Option<Flesh>),
        colliders: &mut [Collider],
        settings: &Settings,
    ) -> Result<(), UnusablePoints> {
        let Self { dents, posed, self_contact, reach, contact, softening, swelling } = self;
        dents.reset(skin.points.len());
        swelling.forget_normals();
        let (mut fold, mut membrane) = (None, None);
        if let Some(flesh) = flesh.filter(|flesh| flesh.needs_surface()) {
            let (topology, rest) = (&flesh.rest.topology, flesh.rest.points);
            let surface = posed.follow(cpu, skin, topology)?;
            fold = flesh.self_contact.then(|| Fold::new(skin, topology.rings(), surface, rest));
            let (side, reach) = (settings.side, flesh.reach as f32);
            membrane = (reach > 0.0).then_some(Membrane { skin, topology, surface, side, reach });
        }
        fold.inspect(|&fold| self_contact.press(cpu, fold, dents));
        membrane.inspect(|&membrane| reach.press(cpu, membrane, colliders, dents));
        contact.press(cpu, skin, colliders, settings.side, dents)?;
        let Some(topology) = skin.topology.filter(|_| !dents.is_empty()) else { return Ok(()) };
        if settings.smooth_iterations > 0 {
            contact.mark(dents);
            softening.run(cpu, skin, topology.rings(), settings.smooth_iterations, dents);
            contact.correct(cpu, skin, colliders, dents);
        }
        if let Some(bulge) = &settings.bulge {
            let limits = Limits {
                rest: flesh.map(|flesh| flesh.rest),
                folded: fold.map(|fold| fold.surface),
                is_draped: membrane.is_some(),
            };
            swelling.run(cpu, (skin, topology.rings()), (colliders, limits), bulge, dents);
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
