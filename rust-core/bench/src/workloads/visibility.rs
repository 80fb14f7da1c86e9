use anyhow::Result;
use ferrig::glam::{DMat4, DVec3};
use ferrig::node::MemoryNode;

use super::{HUNDRED_THOUSAND, MILLION, Row, bumpy_sphere};
use crate::race::{Deformation, Setup, Timing};

pub const ROWS: &[Row] = &[
    ("visibility/100k", |setup| hide(setup, HUNDRED_THOUSAND)),
    ("visibility/1m", |setup| hide(setup, MILLION)),
];

/// A part of 10,000 faces, and a box that moves through the surface.
fn hide(setup: &Setup, divisions: [u32; 2]) -> Result<Timing> {
    let (mesh, mut node) = (bumpy_sphere(1.0, divisions, 0.0), setup.node("ferrigVisibility")?);
    node.set("part[0].partFaces", (0..10_000).collect::<Vec<i32>>())?;
    let animate = |node: &mut MemoryNode, frame| {
        node.set(
            "volume[0].volumeMatrix",
            DMat4::from_translation(DVec3::new(0.8, 0.1 * frame as f64, 0.0)),
        )?;
        Ok(())
    };
    Deformation::new(node, &mesh, &animate).alone()
}
