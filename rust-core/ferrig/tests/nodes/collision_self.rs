use std::sync::Arc;

use ferrig::Cpu;
use ferrig::geometry::{Mesh, primitives};
use ferrig::glam::{DVec3, Vec3};
use ferrig::node::MemoryNode;

use crate::collision_bulge::volume;
use crate::support::*;

/// Two balls of radius 2 in one mesh, with their centres this far either side of X = 0.
fn balls(apart: f32) -> Mesh {
    let at = |x: f32| primitives::sphere(2.0, 40, 20).map_points(|point| point + x * Vec3::X);
    combined(&at(-apart), &at(apart))
}

fn pressing(rest: &Mesh) -> MemoryNode {
    let mut node = MemoryNode::new("ferrigCollision").unwrap();
    node.set("selfContact", true).unwrap().original = Some(Arc::new(rest.clone()));
    node
}

#[test]
fn two_parts_meet_on_the_plane_between_them_at_every_width_and_scale() {
    let (posed, mut node) = (balls(1.5), pressing(&balls(20.0)));
    let half = posed.points.len() / 2;
    let flatten = |(at, point): (usize, DVec3)| {
        point.with_x(if at < half { point.x.min(0.0) } else { point.x.max(0.0) })
    };
    let expected = Vec::from_iter(points_of(&posed).into_iter().enumerate().map(flatten));
    for cpu in Cpu::every_width().into_iter().chain([Cpu::new(3)]) {
        node.cpu = Arc::new(cpu);
        assert_near(&quiet(node.deform(&posed)), &expected, 0.1);
    }
    let (pressed, large) =
        (quiet(node.deform(&posed)), quiet(node.deform(&posed.map_points(|point| 50.0 * point))));
    assert_near(&Vec::from_iter(large.iter().map(|point| point / 50.0)), &pressed, 1e-3);
}

#[test]
fn bulge_gives_back_what_the_contact_took() {
    let (posed, mut node) = (balls(1.7), pressing(&balls(20.0)));
    let (whole, pressed) = (volume(&posed, &points_of(&posed)), volume(&posed, &quiet(node.deform(&posed))));
    let swollen = quiet(node.set("bulge", 1.0).unwrap().deform(&posed));
    let share = (volume(&posed, &swollen) - pressed) / (whole - pressed);
    assert!((share - 1.0).abs() < 0.1, "it gives back {share}");
    assert!(swollen[..swollen.len() / 2].iter().all(|point| point.x < 0.02));
}

#[test]
fn what_touches_at_rest_is_left_alone() {
    assert_eq!(quiet(pressing(&balls(1.7)).deform(&balls(1.7))), points_of(&balls(1.7)));
    assert_eq!(quiet(pressing(&balls(2.0)).deform(&balls(1.9))), points_of(&balls(1.9)));
    let Some(face) = data_mesh("face/neutral.obj") else { return };
    for shape in ["neutral", "mouthPucker", "mouthSmile_L"] {
        let posed = data_mesh(&format!("face/{shape}.obj")).unwrap();
        assert_near(&quiet(pressing(&face).deform(&posed)), &points_of(&posed), 0.05);
    }
}

#[test]
fn without_the_rest_shape_it_says_so() {
    let mut node = pressing(&balls(20.0));
    node.original = None;
    assert_eq!(warned(node.deform(&balls(1.5)), "connect originalGeometry"), points_of(&balls(1.5)));
}
