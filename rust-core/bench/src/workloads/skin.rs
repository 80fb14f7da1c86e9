// The reason for unsafe: this is the bridge to a C++ baseline.
#![allow(unsafe_code)]

use anyhow::Result;
use bytemuck::{cast_slice, cast_slice_mut};
use ferrig::deform::cage::bind;
use ferrig::geometry::skin_weights::SkinWeights;
use ferrig::geometry::{Mesh, Point, affine, primitives};
use ferrig::glam::{DMat4, DQuat, DVec3, Vec3};
use ferrig::node::MemoryNode;

use super::{HUNDRED_THOUSAND, MILLION, Row, bumpy_sphere};
use crate::race::{Deformation, FRAMES, Setup, Timing, timed, within};

#[cxx::bridge]
mod peer {
    // SAFETY: the caller below passes one start for each point and one more, and a matrix for
    // every influence that the weights use.
    unsafe extern "C++" {
        include!("ferrig-bench/peers/skin.h");

        #[cxx_name = "skinLinear"]
        fn linear(points: &mut [f64], starts: &[u32], influences: &[u32], weights: &[f32], matrices: &[f64]);
    }
}

pub const ROWS: &[Row] = &[
    ("layer/100k", |setup| layer(setup, HUNDRED_THOUSAND)),
    ("layer/1m", |setup| layer(setup, MILLION)),
    ("layer/dual-quaternion", dual_quaternion),
    ("cage/100k", |setup| cage(setup, HUNDRED_THOUSAND)),
    ("cage/1m", |setup| cage(setup, MILLION)),
    ("cage/bind", cage_bind),
];

const JOINTS: usize = 100;
const LAYER_PLUG: [&str; 2] = ["influence", "influenceMatrix"];

/// Every influence turns and shifts on every frame.
fn pose(index: usize, frame: usize) -> DMat4 {
    let wave = ((index + 1) as f64 * DVec3::new(1.3, 2.9, 4.1) + frame as f64).map(f64::sin);
    DMat4::from_rotation_translation(DQuat::from_scaled_axis(0.2 * wave), 0.1 * wave)
}

fn animate(node: &mut MemoryNode, [list, child]: [&str; 2], count: usize, frame: usize) -> Result<()> {
    Ok((0..count).try_for_each(|at| node.set(&format!("{list}[{at}].{child}"), pose(at, frame)).map(drop))?)
}

/// Joints spread over the sphere, of which each vertex has the nearest four.
fn four_nearest(mesh: &Mesh) -> SkinWeights {
    let place = |at: usize| {
        let (height, turn) = (1.0 - (2 * at + 1) as f32 / JOINTS as f32, 2.399_963 * at as f32);
        let radius = (1.0 - height * height).sqrt();
        Vec3::new(radius * turn.cos(), height, radius * turn.sin())
    };
    let joints: Vec<_> = (0..JOINTS).map(place).collect();
    let rows = mesh.points.iter().map(|point| {
        let mut pulls: Vec<_> =
            (0..).zip(joints.iter().map(|joint| 1.0 / (0.01 + joint.distance_squared(*point)))).collect();
        pulls.select_nth_unstable_by(4, |a, b| b.1.total_cmp(&a.1));
        let total: f32 = pulls[..4].iter().map(|pull| pull.1).sum();
        pulls.into_iter().take(4).map(move |(joint, pull)| (joint, pull / total))
    });
    rows.collect()
}

fn against_plain(
    node: MemoryNode,
    mesh: &Mesh,
    weights: &SkinWeights,
    plug: [&str; 2],
    count: usize,
) -> Result<Timing> {
    let (influences, shares): (Vec<u32>, Vec<f32>) = weights.rows().flatten().copied().unzip();
    let mut starts = vec![0];
    weights.rows().for_each(|row| starts.push(starts[starts.len() - 1] + row.len() as u32));
    let matrices: [Vec<_>; FRAMES] =
        std::array::from_fn(|frame| (0..count).map(|at| affine(pose(at, frame)).to_cols_array()).collect());
    let peer = |frame: usize, points: &mut [Point]| {
        peer::linear(cast_slice_mut(points), &starts, &influences, &shares, cast_slice(&matrices[frame]));
    };
    // The weights are floats, whose sum misses 1 by their rounding.
    Deformation::new(node, mesh, &|node, frame| animate(node, plug, count, frame)).against(
        "plain C++ skinning",
        peer,
        within(1e-6),
    )
}

fn layer(setup: &Setup, divisions: [u32; 2]) -> Result<Timing> {
    let (mesh, mut node) = (bumpy_sphere(1.0, divisions, 0.0), setup.node("ferrigLayer")?);
    let weights = four_nearest(&mesh);
    node.set("skinWeights", weights.encode())?;
    against_plain(node, &mesh, &weights, LAYER_PLUG, JOINTS)
}

fn dual_quaternion(setup: &Setup) -> Result<Timing> {
    let (mesh, mut node) = (bumpy_sphere(1.0, HUNDRED_THOUSAND, 0.0), setup.node("ferrigLayer")?);
    node.set("skinWeights", four_nearest(&mesh).encode())?.set("method", "dualQuaternion")?;
    let animate = |node: &mut MemoryNode, frame| animate(node, LAYER_PLUG, JOINTS, frame);
    Deformation::new(node, &mesh, &animate).alone()
}

/// 266 vertices around the sphere.
fn cage_mesh() -> Mesh {
    primitives::sphere(1.1, 24, 12)
}

fn cage(setup: &Setup, divisions: [u32; 2]) -> Result<Timing> {
    let (mesh, cage, mut node) = (bumpy_sphere(1.0, divisions, 0.0), cage_mesh(), setup.node("ferrigCage")?);
    let weights = bind(&setup.cpu, &cage.borrow(), &mesh.borrow(), 2)?;
    node.set("binding", weights.encode())?;
    against_plain(node, &mesh, &weights, ["control", "controlMatrix"], cage.points.len())
}

/// A new node and new meshes each time, so that nothing is known about either.
fn cage_bind(setup: &Setup) -> Result<Timing> {
    Timing::alone(&mut |frame| {
        let mut node = setup.node("ferrigBindCage")?;
        node.set("cageMesh", cage_mesh())?
            .set("boundMesh", bumpy_sphere(1.0, HUNDRED_THOUSAND, frame as f32))?;
        Ok(timed(|| assert!(!node.compute().failed)))
    })
}
