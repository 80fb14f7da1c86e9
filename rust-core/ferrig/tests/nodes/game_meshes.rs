//! Meshes that are cut along seams, and cards with two sides, move as the plain mesh does.

use std::sync::Arc;

use ferrig::Cpu;
use ferrig::deform::Weights;
use ferrig::deform::transfer::{self, Binding, Match, Settings, Side};
use ferrig::geometry::{Mesh, primitives, vertex_normal};
use ferrig::glam::{DVec3, Vec3, Vec3Swizzles};
use ferrig::node::MemoryNode;

use crate::collision::{ball, collision};
use crate::support::*;

/// A mesh made from the plain one, and for each of its vertices the plain one that it stands for.
type Variant = (&'static str, Mesh, Vec<usize>);

/// A curved card, like a piece of a coat.
fn plain() -> Mesh {
    primitives::plane(4.0, 4.0, 16, 16).map_points(|at| at.with_y(-0.1 * at.xz().length_squared()))
}

fn variants() -> [Variant; 5] {
    let (plain, count) = (plain(), plain().points.len());
    let (faces, corners) = (faces_of(&plain), plain.topology.corners());
    let backs = Vec::from_iter(faces.iter().map(|face| Vec::from_iter(face.iter().rev().copied())));
    let apart = |(at, &vertex): (usize, &u32)| plain.points[vertex as usize] + 3e-6 * (at % 3) as f32;
    let own_corners =
        Vec::from_iter((0..corners.len() as u32).step_by(4).map(|first| Vec::from_iter(first..first + 4)));
    let cut = mesh_of(corners.iter().enumerate().map(apart).collect(), &own_corners);
    let behind = |thickness: f64| {
        let normal =
            |at| vertex_normal(&plain.topology, at, |at| plain.points[at as usize].as_dvec3()).normalize();
        mesh_of((0..count).map(|at| plain.points[at] - (thickness * normal(at)).as_vec3()).collect(), &backs)
    };
    let twice = Vec::from_iter((0..count).chain(0..count));
    [
        ("cut", cut, corners.iter().map(|&vertex| vertex as usize).collect()),
        (
            "doubled faces",
            mesh_of(plain.points.clone(), &[faces, backs.clone()].concat()),
            (0..count).collect(),
        ),
        ("card", combined(&plain, &behind(0.0)), twice.clone()),
        ("card, back first", combined(&behind(0.0), &plain), twice.clone()),
        ("lining", combined(&plain, &behind(0.02)), twice),
    ]
}

/// `moves` gives the way that each vertex of a mesh goes.
#[track_caller]
fn assert_all_move_as_the_plain_mesh(tolerance: f64, moves: impl Fn(&Mesh) -> Vec<DVec3>) {
    let expected = moves(&plain());
    assert!(expected.iter().any(|way| way.length() > 0.05));
    for (name, mesh, sources) in variants() {
        let error =
            moves(&mesh).iter().zip(sources).map(|(way, at)| way.distance(expected[at])).fold(0.0, f64::max);
        assert!(error < tolerance, "{name} is off by {error}");
    }
}

fn moves(mut node: MemoryNode, rest: &Mesh, posed: &Mesh) -> Vec<DVec3> {
    node.original = Some(Arc::new(rest.clone()));
    quiet(node.deform(posed)).iter().zip(points_of(posed)).map(|(end, start)| end - start).collect()
}

#[test]
fn in_collision() {
    for reach in [0.0, 2.0] {
        assert_all_move_as_the_plain_mesh(1e-3, |mesh| {
            let mut node = collision(&ball(0.7, [0.11, 0.3, 0.07]), "inward");
            node.set("bulge", 1.0).unwrap().set("smoothIterations", 2).unwrap().set("reach", reach).unwrap();
            moves(node, mesh, mesh)
        });
    }
}

#[test]
fn in_stretch() {
    assert_all_move_as_the_plain_mesh(1e-3, |mesh| {
        let mut node = MemoryNode::new("ferrigStretchCompress").unwrap();
        node.set("inflate", 0.2).unwrap().set("smoothIterations", 2).unwrap();
        node.set("compressMesh", mesh.map_points(|at| at + 0.1 * Vec3::Y)).unwrap();
        moves(node, mesh, &mesh.map_points(|at| at.with_x(at.x + 0.2 * (2.0 * at.x).sin())))
    });
}

#[test]
fn in_texture() {
    assert_all_move_as_the_plain_mesh(1e-3, |mesh| {
        moves(MemoryNode::new("ferrigTexture").unwrap(), mesh, mesh)
    });
}

#[test]
fn in_a_transfer_by_position() {
    let base = plain().map_points(|at| at - 0.1 * Vec3::Y);
    let offsets = base.map_points(|at| (2.0 * at).map(f32::sin)).point_buffer();
    assert_all_move_as_the_plain_mesh(0.02, |mesh| {
        let settings = Settings {
            method: Match::Position,
            max_distance: 1.0,
            placement: None,
            uv_set: "",
            uv_tolerance: 0.0,
        };
        let (cpu, base, bound) = (Cpu::new(1), base.borrow(), mesh.borrow());
        let words = transfer::bind(
            &cpu,
            &settings,
            Side { mesh: &base, uvs: None },
            Side { mesh: &bound, uvs: None },
        );
        let mut points = mesh.map_points(|_| Vec3::ZERO).point_buffer();
        Binding::decode(&words.unwrap())
            .unwrap()
            .carry(&cpu, &mut points, (Weights::FULL, None), &offsets, None)
            .unwrap();
        points.iter().map(|point| point.truncate()).collect()
    });
}

#[test]
fn in_a_refit_that_keeps_outside() {
    let source = primitives::sphere(5.0, 24, 12).map_points(|at| at - 5.3 * Vec3::Y);
    let target = source.map_points(|at| at + Vec3::Y * 0.3 * (3.0 * at.x).sin());
    for (name, mesh, sources) in variants() {
        let pushes = [false, true].map(|keeps| {
            let mut node = MemoryNode::new("ferrigRefit").unwrap();
            node.set("sourceMesh", source.clone()).unwrap().set("targetMesh", target.clone()).unwrap();
            node.set("keepOutside", keeps).unwrap().set("clearance", 1.0).unwrap();
            moves(node, &mesh, &mesh)
        });
        let pushes = Vec::from_iter(pushes[1].iter().zip(&pushes[0]).map(|(with, without)| with - without));
        assert!(pushes.iter().any(|push| push.length() > 0.01), "{name} is not pushed");
        for (push, source) in pushes.iter().zip(&sources) {
            let first = sources.iter().position(|other| other == source).unwrap();
            assert!(push.distance(pushes[first]) < 1e-9, "{name} opens");
        }
    }
}

#[test]
fn in_relaxing_weights() {
    assert_all_move_as_the_plain_mesh(1e-3, |mesh| {
        let entry = |(at, vertex): (&Vec3, u32)| [f64::from(vertex), f64::from(at.x > 0.1), 1.0];
        let mut node = MemoryNode::new("ferrigRelaxWeights").unwrap();
        node.set("restMesh", mesh.clone()).unwrap();
        node.set("vertices", Vec::from_iter((0..mesh.points.len() as u32).map(f64::from))).unwrap();
        node.set("weightEntries", Vec::from_iter(mesh.points.iter().zip(0..).flat_map(entry))).unwrap();
        assert!(node.compute().warnings.is_empty());
        let mut weights = vec![DVec3::ZERO; mesh.points.len()];
        for entry in node.get("outWeightEntries").unwrap().unwrap().numbers().chunks(3) {
            weights[entry[0] as usize][entry[1] as usize] = entry[2];
        }
        weights
    });
}
