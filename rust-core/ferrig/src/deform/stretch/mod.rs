//! Measures how a surface stretches and compresses, and fades sculpted shapes in by that measure.
//!
//! Pairs hold stretch first and compression second. Everything is in object space.

mod fade;
mod folds;
mod frames;
mod inflate;
mod ratios;
mod region;

use std::sync::Arc;

use glam::Vec3;

use self::fade::Fade;
use self::folds::Folds;
use self::frames::Frames;
use self::inflate::Inflation;
use self::ratios::Ratios;
use self::region::Region;
use super::{UnusablePoints, Weights};
use crate::Cpu;
use crate::geometry::vertex_areas::{PACKET, VertexAreas};
use crate::geometry::{Point, Topology};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    /// The area around a vertex over its rest area.
    Area,
    /// The greatest and least stretch of any direction.
    Strain,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Transfer {
    /// A sculpt's height along the rest normal goes along the current normal.
    Normal,
    /// A sculpt's whole offset turns with the surface.
    Frame,
}

/// What stretch or compression does.
#[derive(Debug, Clone, Copy)]
pub struct Response<'a> {
    /// The ratio at which it is whole; not 1.
    pub full: f64,
    /// Sculpted on the rest shape.
    pub sculpt: Option<&'a [Vec3]>,
    pub weight: f64,
    pub paint: Option<&'a [f32]>,
}

/// Each slice has one entry for each vertex.
#[derive(Debug, Clone, Copy)]
pub struct Job<'a> {
    pub topology: &'a Arc<Topology>,
    pub rest: &'a [Vec3],
    pub posed: &'a [Vec3],
    /// The size of the posed mesh against the rest shape, when nothing is stretched; above 0.
    pub scale: f64,
    pub measure: Measure,
    pub smooth_iterations: u8,
    pub transfer: Transfer,
    pub responses: [Response<'a>; 2],
    /// The thickness of a layer whose volume is kept.
    pub inflate: f64,
    pub weights: Weights<'a>,
}

/// Keeps what it derives from the rest shape and the sculpts until it is told that they changed.
#[derive(Default)]
pub struct Stretch {
    areas: VertexAreas,
    /// These two are empty until they are derived; so are the heights.
    rest_normals: Vec<Vec3>,
    /// 0 where there is no area.
    inverse_rest_areas: Vec<f32>,
    heights: [Vec<f32>; 2],
    folds: Folds,
    inflation: Inflation,
    frames: Frames,
    ratios: Ratios,
    region: Region,
    amounts: [Vec<f64>; 2],
}

impl Stretch {
    pub fn forget_rest(&mut self) {
        self.folds.forget();
        self.forget_rest_pose();
    }

    /// For a rest shape that is animated: what is slow to derive, and hardly changes, is kept.
    pub(crate) fn forget_rest_pose(&mut self) {
        self.rest_normals.clear();
        self.inverse_rest_areas.clear();
        self.heights.iter_mut().for_each(Vec::clear);
        self.frames.forget();
        self.ratios.forget();
    }

    pub fn forget_sculpt(&mut self, side: usize) {
        self.heights[side].clear();
    }

    /// Moves `points`, and returns each vertex's stretch and compression: 0 to 1, times the maps.
    /// After an error the points are rubbish.
    pub fn apply(
        &mut self,
        cpu: &Cpu,
        job: &Job,
        points: &mut [Point],
    ) -> Result<[&[f64]; 2], UnusablePoints> {
        let is_plain =
            (job.measure, job.transfer, job.smooth_iterations) == (Measure::Area, Transfer::Normal, 0);
        let nanoseconds = if is_plain && job.inflate == 0.0 { 2.0 } else { 20.0 } * points.len() as f64;
        cpu.staged(nanoseconds, || self.run_stages(cpu, job, points))?;
        Ok(self.amounts.each_ref().map(Vec::as_slice))
    }

    fn run_stages(&mut self, cpu: &Cpu, job: &Job, points: &mut [Point]) -> Result<(), UnusablePoints> {
        self.prepare(cpu, job);
        let Self { areas, region, ratios, inverse_rest_areas, heights, amounts, folds, inflation, .. } = self;
        areas.update(cpu, job.posed, |packet| region.needs_faces(packet));
        let needs_ratios = job.measure == Measure::Strain || job.smooth_iterations > 0;
        let ratios = needs_ratios.then(|| ratios.measure(cpu, job, region, areas, inverse_rest_areas));
        let heights = [0, 1].map(|side| {
            job.responses[side]
                .sculpt
                .filter(|_| job.transfer == Transfer::Normal)
                .map(|_| &heights[side][..])
        });
        amounts.iter_mut().for_each(|amounts| amounts.resize(points.len().next_multiple_of(PACKET), 0.0));
        let fade = Fade { job, areas, region, folds, inverse_rest_areas, ratios, heights };
        fade.run(cpu, points, amounts)?;
        if job.inflate != 0.0 && job.weights.envelope != 0.0 {
            inflation.run(cpu, &fade, points)?;
        }
        amounts.iter_mut().for_each(|amounts| amounts.truncate(points.len()));

        let amounts = self.amounts.each_ref().map(Vec::as_slice);
        if job.transfer == Transfer::Frame && job.responses.iter().any(|side| side.sculpt.is_some()) {
            self.frames.carry(cpu, job, (&self.areas, &self.rest_normals), amounts, points)?;
        }
        Ok(())
    }

    /// What [`Self::apply`] returned. The next call needs none of it.
    pub(crate) fn amounts(&mut self) -> &mut [Vec<f64>; 2] {
        &mut self.amounts
    }

    fn prepare(&mut self, cpu: &Cpu, job: &Job) {
        let count = job.posed.len();
        if self.areas.bind(job.topology) {
            self.forget_rest();
            self.region = Region::default();
        }
        // What limits a swelling can lie far outside the painted part.
        self.region.update(
            job.topology,
            job.weights.map.filter(|_| job.inflate == 0.0),
            job.smooth_iterations,
        );
        if self.rest_normals.is_empty() {
            self.areas.update(cpu, job.rest, |_| true);
            for around in (0..count).map(|vertex| self.areas.around(vertex)) {
                self.rest_normals.push(around.truncate().normalize_or_zero());
                self.inverse_rest_areas.push(if around.w.is_normal() { around.w.recip() } else { 0.0 });
            }
        }
        self.folds.bind(cpu, job, &self.rest_normals);
        for (heights, response) in self.heights.iter_mut().zip(&job.responses) {
            if let Some(sculpt) = response.sculpt.filter(|_| heights.is_empty()) {
                let offsets = sculpt.iter().zip(job.rest).map(|(sculpt, rest)| sculpt - rest);
                heights.extend(offsets.zip(&self.rest_normals).map(|(offset, &normal)| offset.dot(normal)));
            }
        }
    }
}
