use anyhow::Result;
use ferrig::geometry::image::Image;
use ferrig::glam::Vec3;
use ferrig::node::MemoryNode;

use super::{HUNDRED_THOUSAND, MILLION, Row, bumpy_sphere};
use crate::race::{Deformation, Setup, Timing};

pub const ROWS: &[Row] = &[
    ("texture/noise", |setup| displace(setup, HUNDRED_THOUSAND, None)),
    ("texture/noise-1m", |setup| displace(setup, MILLION, None)),
    ("texture/image", |setup| {
        let pixels = (0..1 << 20).map(|at| Vec3::splat((0.05 * at as f32).sin().abs()));
        displace(setup, HUNDRED_THOUSAND, Image::new(1024, pixels.collect()))
    }),
];

/// Along the normals, by an image or by three octaves of noise, with time and strength animated.
fn displace(setup: &Setup, divisions: [u32; 2], image: Option<Image>) -> Result<Timing> {
    let (mesh, mut node) = (bumpy_sphere(1.0, divisions, 0.0), setup.node("ferrigTexture")?);
    node.original = Some(mesh.clone().into());
    if let Some(image) = image {
        node.set("texture", image)?;
    }
    let animate = |node: &mut MemoryNode, frame| {
        node.set("time", frame as f64 / 24.0)?.set("strength", 0.1 + 0.01 * frame as f64)?;
        Ok(())
    };
    Deformation::new(node, &mesh, &animate).alone()
}
