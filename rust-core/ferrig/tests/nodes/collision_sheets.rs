//! What counts as inside: sheets, solids, and faces that are wound anyhow.

use ferrig::geometry::{Mesh, primitives};
use ferrig::glam::{DMat4, DVec3, Vec3};

use crate::collision::{ball, cloud_around, collision};
use crate::support::*;

const SIDES: [&str; 3] = ["closest", "inward", "outward"];

fn reversed(face: &[u32]) -> Vec<u32> {
    [&face[..1], &Vec::from_iter(face[1..].iter().rev().copied())].concat()
}

#[test]
fn what_is_behind_a_plane_goes_to_its_front_on_every_side() {
    let (skin, floor) = (primitives::sphere(1.0, 20, 10), primitives::plane(9.0, 9.0, 3, 3));
    for side in SIDES {
        for (level, offset, reach) in [(-0.7, 0.0, 0.0), (-0.7, 0.0, 2.0), (0.3, 0.1, 0.0), (5.0, 0.0, 0.0)] {
            let mut node =
                collision(&floor.clone().with_matrix(DMat4::from_translation(DVec3::Y * level)), side);
            let expected: Vec<_> =
                points_of(&skin).iter().map(|at| at.with_y(at.y.max(level + offset))).collect();
            assert_near(
                &quiet(node.set("offset", offset).unwrap().set("reach", reach).unwrap().deform(&skin)),
                &expected,
                1e-5,
            );
        }
    }
}

#[test]
fn a_terrain_lifts_all_that_is_under_it_and_nothing_else() {
    let height = |x: f32, z: f32| 0.4 * x.sin() * z.cos();
    let terrain = primitives::plane(20.0, 20.0, 100, 100).map_points(|at| at.with_y(height(at.x, at.z)));
    let skin = primitives::sphere(2.0, 40, 20);
    for side in SIDES {
        for (end, start) in quiet(collision(&terrain, side).deform(&skin)).iter().zip(&skin.points) {
            let above = end.y as f32 - height(end.x as f32, end.z as f32);
            assert!(above > -0.01 && (above < 0.01 || end.as_vec3() == *start), "{start} went to {end}");
        }
    }
}

#[test]
fn past_the_border_of_a_sheet_its_push_dies_away() {
    let skin = mesh_of([0.9, 1.0, 1.25, 1.5, 4.0].map(|x| Vec3::new(x, -1.0, 0.2)).into(), &[]);
    let ends = quiet(collision(&primitives::plane(2.0, 2.0, 1, 1), "closest").deform(&skin));
    let heights = [0.0, 0.0, -0.5, -1.0, -1.0];
    assert_near(
        &ends,
        &Vec::from_iter(points_of(&skin).iter().zip(heights).map(|(at, y)| at.with_y(y))),
        1e-6,
    );
}

#[test]
fn open_meshes_that_look_solid_stay_solids() {
    for name in ["human/hand.obj", "colliders/suzanne.obj", "colliders/teapot.obj"] {
        let Some(collider) = data_mesh(name) else { return };
        let skin = cloud_around(&collider, 2000);
        let mut node = collision(&collider, "closest");
        let guessed = quiet(node.deform(&skin));
        assert_eq!(quiet(node.set("collider[0].colliderKind", "solid").unwrap().deform(&skin)), guessed);
        assert_ne!(quiet(node.set("collider[0].colliderKind", "sheet").unwrap().deform(&skin)), guessed);
    }
}

#[test]
fn a_room_that_is_called_a_sheet_keeps_a_mesh_inside_it() {
    let solid = primitives::cuboid(Vec3::splat(2.0), 1);
    let room = mesh_of(solid.points.clone(), &Vec::from_iter(solid.topology.faces().map(reversed)));
    let (skin, mut node) = (primitives::sphere(1.6, 20, 10), collision(&room, "closest"));
    let expected: Vec<_> = points_of(&skin).iter().map(|at| at.clamp(DVec3::NEG_ONE, DVec3::ONE)).collect();
    assert_near(
        &quiet(node.set("collider[0].colliderKind", "sheet").unwrap().deform(&skin)),
        &expected,
        1e-6,
    );
}

#[test]
fn a_ball_dents_alike_however_its_faces_are_wound() {
    let (skin, clean) = (primitives::plane(8.0, 8.0, 40, 40), ball(2.0, [0.03, 1.2, 0.01]));
    let faces = faces_of(&clean);
    let backs = Vec::from_iter(clean.topology.faces().map(reversed));
    let with = |faces: &[Vec<u32>]| mesh_of(clean.points.clone(), faces);
    let is_left = |face: &[u32]| face.iter().map(|&at| clean.points[at as usize].x).sum::<f32>() < 0.0;
    let half =
        |faces: &[Vec<u32>], left| Vec::from_iter(faces.iter().filter(|it| is_left(it) == left).cloned());
    let damaged: [(&str, Mesh); 5] = [
        ("inside out", with(&backs)),
        ("doubled", with(&[&faces[..], &backs].concat())),
        ("doubled apart", combined(&with(&backs), &with(&faces))),
        ("halves", with(&[half(&faces, true), half(&backs, false)].concat())),
        ("halves apart", combined(&with(&half(&faces, true)), &with(&half(&backs, false)))),
    ];
    for reach in [0.0, 2.0] {
        let dent =
            |collider: &Mesh| quiet(collision(collider, "inward").set("reach", reach).unwrap().deform(&skin));
        let expected = dent(&clean);
        for (name, collider) in &damaged {
            let points = dent(&collider.clone().with_matrix(clean.matrix));
            assert!(points.iter().zip(&expected).all(|(a, b)| a.distance(*b) < 1e-4), "{name} at {reach}");
        }
    }
}

#[test]
fn a_collider_that_grows_from_a_point_is_repaired_then() {
    let (skin, clean) = (primitives::plane(4.0, 4.0, 20, 20), ball(0.5, [0.0, -1.0, 0.0]));
    let inside_out = mesh_of(clean.points.clone(), &Vec::from_iter(clean.topology.faces().map(reversed)));
    let mut node = collision(&inside_out.map_points(|_| Vec3::ZERO), "inward");
    assert_eq!(quiet(node.set("reach", 2.0).unwrap().deform(&skin)), points_of(&skin));
    node.set("collider[0].colliderMesh", inside_out.with_matrix(clean.matrix)).unwrap();
    assert!((quiet(node.deform(&skin))[21 * 10 + 10].y + 1.5).abs() < 1e-3);
}
