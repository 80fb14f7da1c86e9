//! The few vertices of a skin that move in a frame.

use std::ops::{Deref, DerefMut};

use glam::{DVec3, Vec3};

use crate::deform::{UnusablePoints, Weights};
use crate::geometry::weld::Weld;
use crate::geometry::{Point, is_usable};

const UNMOVED: u32 = u32::MAX;

/// Where a vertex ends at full weight. Everything is in the skin's object space.
#[derive(Debug, Clone, Copy)]
pub struct Dent {
    pub vertex: u32,
    /// The collider on which it rests, by its place in the list, or [`Self::FREE`].
    pub collider: u32,
    pub position: DVec3,
    /// How far inside a collider it began, to the nearest point; 0 or less if it was outside.
    pub depth: f32,
    /// How much of its move is bulge, along its normal.
    pub swelling: f32,
}

impl Dent {
    pub const FREE: u32 = u32::MAX;
}

/// A list of dents, in which a vertex's slot can be looked up.
#[derive(Debug, Default)]
pub struct Dents {
    list: Vec<Dent>,
    slots: Vec<u32>,
    /// By vertex, or empty; and the vertices that have one.
    slacks: Vec<f32>,
    slack_vertices: Vec<u32>,
}

impl Dents {
    pub fn reset(&mut self, vertex_count: usize) {
        for dent in self.list.drain(..) {
            self.slots[dent.vertex as usize] = UNMOVED;
        }
        self.slots.resize(vertex_count, UNMOVED);
        self.slack_vertices.drain(..).for_each(|vertex| self.slacks[vertex as usize] = f32::INFINITY);
    }

    /// Notes how far a vertex is from being pressed by what is not a collider's own surface.
    pub(super) fn note_slack(&mut self, vertex: u32, slack: f32) {
        self.slacks.resize(self.slots.len(), f32::INFINITY);
        self.slacks[vertex as usize] = self.slacks[vertex as usize].min(slack);
        self.slack_vertices.push(vertex);
    }

    pub(super) fn slack(&self, vertex: u32) -> f32 {
        self.slacks.get(vertex as usize).copied().unwrap_or(f32::INFINITY)
    }

    /// The vertices that have a slack, some of them twice.
    pub(super) fn with_slack(&self) -> &[u32] {
        &self.slack_vertices
    }

    /// Presses a vertex further, to where it rests on no collider.
    pub(super) fn shift(&mut self, points: &[Point], vertex: u32, way: Vec3, depth: f32) {
        let slot = self.include(points, vertex);
        let dent = &mut self.list[slot];
        dent.position += way.as_dvec3();
        dent.depth += depth;
        self.note_slack(vertex, 0.0);
    }

    #[inline(always)]
    pub fn slot(&self, vertex: u32) -> Option<usize> {
        Some(self.slots[vertex as usize]).filter(|&slot| slot != UNMOVED).map(|slot| slot as usize)
    }

    /// A vertex's slot. A new one goes last, and has not moved.
    #[inline(always)]
    pub fn include(&mut self, points: &[Point], vertex: u32) -> usize {
        self.slot(vertex).unwrap_or_else(|| {
            let position = points[vertex as usize].truncate();
            self.slots[vertex as usize] = self.list.len() as u32;
            self.list.push(Dent { vertex, collider: Dent::FREE, position, depth: 0.0, swelling: 0.0 });
            self.list.len() - 1
        })
    }

    /// Rests a vertex on a collider. It keeps its depth if that is greater.
    #[inline(always)]
    pub(super) fn press(&mut self, vertex: u32, position: DVec3, collider: u32, depth: f32) {
        if let Some(slot) = self.slot(vertex) {
            let dent = &mut self.list[slot];
            *dent = Dent { position, collider, depth: dent.depth.max(depth), ..*dent };
        } else {
            self.slots[vertex as usize] = self.list.len() as u32;
            self.list.push(Dent { vertex, collider, position, depth: depth.max(0.0), swelling: 0.0 });
        }
    }

    /// Where any vertex now is.
    #[inline(always)]
    pub fn position(&self, points: &[Point], vertex: u32) -> DVec3 {
        self.slot(vertex).map_or_else(|| points[vertex as usize].truncate(), |slot| self.list[slot].position)
    }

    /// Moves each point by its weight. After an error the buffer holds rubbish.
    pub fn apply(&self, points: &mut [Point], weights: Weights) -> Result<(), UnusablePoints> {
        self.apply_welded(None, points, weights)
    }

    /// The same, and each follower goes the way of its leader.
    pub(crate) fn apply_welded(
        &self,
        weld: Option<&Weld>,
        points: &mut [Point],
        weights: Weights,
    ) -> Result<(), UnusablePoints> {
        let mut send = |vertex: u32, dent: &Dent| {
            let step =
                (dent.position - points[dent.vertex as usize].truncate()) * weights.at(vertex as usize);
            let point = &mut points[vertex as usize];
            let moved = point.truncate() + step;
            if step != DVec3::ZERO {
                *point = moved.extend(point.w);
            }
            if is_usable(moved) { Ok(()) } else { Err(UnusablePoints) }
        };
        // Followers go first, while their leaders are still where they began.
        for twin in weld.map_or(&[][..], Weld::twins) {
            self.slot(twin.leader).map_or(Ok(()), |slot| send(twin.follower, &self.list[slot]))?;
        }
        self.list.iter().try_for_each(|dent| send(dent.vertex, dent))
    }
}

impl Deref for Dents {
    type Target = [Dent];

    #[inline(always)]
    fn deref(&self) -> &[Dent] {
        &self.list
    }
}

impl DerefMut for Dents {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Dent] {
        &mut self.list
    }
}
