use std::sync::Arc;

use ferrig::Cpu;
use ferrig::deform::Weights;
use ferrig::deform::collision::{Collider, Settings, Skin, Solver};
use ferrig::geometry::{Mesh, primitives};
use ferrig::glam::{DMat4, DQuat, DVec3, Vec3};
use ferrig::node::MemoryNode;
use proptest::prelude::*;

use crate::reference::Soup;
use crate::support::*;

pub fn collision(collider: &Mesh, side: &str) -> MemoryNode {
    let mut node = MemoryNode::new("ferrigCollision").unwrap();
    node.set("collider[0].colliderMesh", collider.clone()).unwrap().set("side", side).unwrap();
    node
}

pub fn ball(radius: f32, centre: [f64; 3]) -> Mesh {
    primitives::sphere(radius, 32, 16).with_matrix(DMat4::from_translation(centre.into()))
}

/// Points spread evenly through a box a little larger than the mesh's.
pub fn cloud_around(mesh: &Mesh, count: usize) -> Mesh {
    let world = || (0..mesh.points.len()).map(|vertex| mesh.world_point(vertex));
    let (min, max) = (world().reduce(DVec3::min).unwrap(), world().reduce(DVec3::max).unwrap());
    let steps = DVec3::new(0.819_172_513, 0.671_043_607, 0.549_700_478);
    let point = |index| (min + (max - min) * ((steps * index as f64).fract() * 1.1 - 0.05)).as_vec3();
    mesh_of((1..=count).map(point).collect(), &[])
}

/// Checks each vertex at each vector width, and returns how many are inside.
fn check_against_brute_force(skin: &Mesh, collider: &Mesh, offset: f64) -> usize {
    let soup = Soup::new(collider);
    let size =
        (1..collider.points.len()).map(|at| collider.world_point(at).distance(collider.world_point(0)));
    let tolerance = 2e-6 * size.fold(0.0, f64::max);
    let mut node = collision(collider, "closest");
    node.set("offset", offset).unwrap().set("collider[0].colliderKind", "solid").unwrap();
    let results = Cpu::every_width().into_iter().map(|cpu| {
        node.cpu = Arc::new(cpu);
        quiet(node.deform(skin))
    });
    let results: Vec<_> = results.collect();
    let faces = || collider.topology.faces().filter(|face| face.len() > 2);
    let corners = || faces().flatten().map(|&vertex| collider.points[vertex as usize]);
    let [min, max] = [Vec3::min, Vec3::max].map(|pick| corners().reduce(pick).unwrap());
    let mut inside = 0;
    for (vertex, start) in points_of(skin).into_iter().enumerate() {
        // Stacked open sheets can wind around points beyond their box, which are not inside.
        let local = collider.matrix.inverse().transform_point3(start).as_vec3();
        let in_box = local.clamp(min, max) == local;
        let (winding, depth) = (if in_box { soup.winding(start).abs() } else { 0.0 }, soup.distance(start));
        // On the very boundary of an open collider's inside, rounding decides.
        if (winding - 0.5).abs() < 1e-4 {
            continue;
        }
        inside += usize::from(winding > 0.5);
        let travel = if winding > 0.5 { depth + offset } else { (offset - depth).max(0.0) };
        for end in results.iter().map(|points| points[vertex]) {
            assert!(
                (end.distance(start) - travel).abs() <= tolerance,
                "{start} went to {end}, not by {travel}"
            );
            assert!(travel > 0.0 || end == start);
            if travel > 0.0 {
                let surface = end + (start - end).normalize_or_zero() * offset;
                assert!(soup.distance(surface) <= tolerance, "{end} is not {offset} from the surface");
            }
        }
    }
    inside
}

#[test]
fn real_colliders_agree_with_brute_force() {
    let names = [
        "spot_control_mesh",
        "spot_quadrangulated",
        "spot_triangulated",
        "plane_holes",
        "suzanne",
        "teapot",
        "nonmanifold",
    ];
    for name in names {
        let Some(collider) = data_mesh(&format!("colliders/{name}.obj")) else { return };
        let mirrored = collider.clone().with_matrix(DMat4::from_scale(DVec3::new(-1.0, 2.0, 0.7)));
        for collider in [collider, mirrored] {
            let inside = check_against_brute_force(&cloud_around(&collider, 700), &collider, 0.0);
            assert!(inside > 0, "no point is inside {name}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn damaged_colliders_agree_with_brute_force(
        shape in 0..3usize,
        missing in prop::collection::vec(any::<prop::sample::Index>(), 0..12),
        (is_inverted, is_doubled) in any::<(bool, bool)>(),
        turn in prop::array::uniform3(-3.0..3.0f64),
        scale in prop::array::uniform3(prop_oneof![-2.0..-0.5f64, 0.5..2.0f64]),
        offset in prop_oneof![Just(0.0), 0.0..0.2f64],
    ) {
        let shapes = [primitives::sphere(1.0, 12, 8), primitives::torus(1.0, 0.5, 12, 8), primitives::cuboid(Vec3::ONE, 4)];
        let mut solid = shapes[shape].map_points(|point| point + 0.05 * (7.0 * point).map(f32::sin));
        if is_doubled {
            solid = combined(&solid, &solid.map_points(|point| point + 0.3));
        }
        let mut faces = faces_of(&solid);
        for index in missing {
            faces.remove(index.index(faces.len()));
        }
        faces.iter_mut().filter(|_| is_inverted).for_each(|face| face.reverse());
        let matrix = DMat4::from_scale_rotation_translation(scale.into(), DQuat::from_scaled_axis(turn.into()), DVec3::X);
        let collider = mesh_of(solid.points, &faces).with_matrix(matrix);
        prop_assert!(check_against_brute_force(&cloud_around(&collider, 400), &collider, offset) > 0);
    }
}

#[test]
fn rays_through_edges_and_vertices_do_not_flip_the_answer() {
    let cube = primitives::cuboid(Vec3::splat(2.0), 4);
    let open = mesh_of(cube.points.clone(), &faces_of(&cube)[..90]);
    let step = |index: i32| (index % 11 - 5) as f32 * 0.25;
    let lattice = (0..11 * 11 * 11).map(|at| Vec3::new(step(at), step(at / 11), step(at / 121) + 0.125));
    let skin = mesh_of(lattice.filter(|point| point.abs().max_element() != 1.0).collect(), &[]);
    assert_eq!(check_against_brute_force(&skin, &cube, 0.0), 7 * 7 * 8);
    assert!(check_against_brute_force(&skin, &open, 0.0) > 300);
}

#[test]
fn each_side_keeps_its_direction_until_the_collider_is_half_sunk() {
    let skin = primitives::plane(3.0, 3.0, 30, 30);
    for step in 1..=9 {
        for (side, sign) in [("inward", -1.0), ("outward", 1.0)] {
            let height = -sign * 0.1 * f64::from(step);
            let collider = ball(1.0, [0.0, height, 0.0]);
            let soup = Soup::new(&collider);
            let points = quiet(collision(&collider, side).deform(&skin));
            assert!((points[31 * 15 + 15].y - (height + sign)).abs() < 0.02, "{side} at {height}");
            for point in points {
                assert!(point.y * sign > -1e-5, "{side} at {height} went to {point}");
                assert!(soup.winding(point) < 0.5 || soup.distance(point) < 1e-5);
            }
        }
    }
}

#[test]
fn overlapping_colliders_and_shells_are_left_altogether() {
    let skin = primitives::plane(4.0, 4.0, 30, 30);
    let balls = [-0.5, 0.5]
        .map(|x| primitives::sphere(1.0, 24, 12).map_points(|point| point + Vec3::new(x, 0.4, 0.0)));
    let mut apart = collision(&balls[0], "inward");
    apart.set("collider[5].colliderMesh", balls[1].clone()).unwrap();
    for mut node in [apart, collision(&combined(&balls[0], &balls[1]), "inward")] {
        let points = quiet(node.deform(&skin));
        for soup in balls.iter().map(Soup::new) {
            assert!(points.iter().all(|&point| soup.winding(point) < 0.5 || soup.distance(point) < 1e-3));
        }
    }
}

#[test]
fn the_local_result_is_the_same_under_any_root() {
    let (skin, collider) = (primitives::sphere(2.0, 40, 20), ball(1.0, [0.31, 0.52, 2.1]));
    for side in ["closest", "inward", "outward"] {
        let under = |(root, scale): (DMat4, f64)| {
            let mut node = collision(&collider.clone().with_matrix(root * collider.matrix), side);
            node.set("offset", 0.05).unwrap().set("globalScale", scale).unwrap();
            quiet(node.deform(&skin.clone().with_matrix(root)))
        };
        roots().into_iter().for_each(|root| assert_near(&under(root), &under((DMat4::IDENTITY, 1.0)), 1e-5));
    }
}

#[test]
fn threads_and_earlier_frames_change_nothing() {
    let skin = primitives::sphere(2.0, 200, 100);
    let frame = |at: f32| {
        ball(1.5, [0.0, 0.0, 2.5]).map_points(|point| point + 0.2 * (3.0 * point + at).map(f32::sin))
    };
    let mut played = collision(&frame(0.0), "inward");
    played.cpu = Arc::new(Cpu::new(4));
    for at in [3.0, 1.0, 2.0] {
        played.set("collider[0].colliderMesh", frame(at)).unwrap();
        assert!(quiet(played.deform(&skin)) == quiet(collision(&frame(at), "inward").deform(&skin)));
    }
}

#[test]
fn degenerate_colliders_have_a_finite_answer() {
    let (skin, solid) = (primitives::plane(3.0, 3.0, 10, 10), ball(1.0, [0.0, 0.5, 0.0]));
    let dented = quiet(collision(&solid, "inward").deform(&skin));
    let slivers = [faces_of(&solid), vec![vec![3, 3, 3], vec![3, 4, 4]]].concat();
    let with_slivers = mesh_of(solid.points.clone(), &slivers).with_matrix(solid.matrix);
    assert_near(&quiet(collision(&with_slivers, "inward").deform(&skin)), &dented, 1e-6);
    let inert = [
        mesh_of(solid.points.clone(), &[]),
        solid.map_points(|_| Vec3::ZERO),
        solid.with_matrix(DMat4::ZERO),
    ];
    for collider in inert {
        assert_eq!(quiet(collision(&collider, "inward").deform(&skin)), points_of(&skin));
    }
}

#[test]
fn a_broken_collider_is_named_and_the_others_still_work() {
    let (skin, solid) = (primitives::plane(3.0, 3.0, 10, 10), ball(1.0, [0.0, 0.5, 0.0]));
    let mut node = collision(&solid, "inward");
    let dented = quiet(node.deform(&skin));
    node.set("collider[1].colliderMesh", solid.map_points(|_| Vec3::NAN)).unwrap();
    assert_eq!(warned(node.deform(&skin), "collider[1].colliderMesh has points that are not finite"), dented);
}

#[test]
fn a_collider_is_refitted_only_when_it_deforms_near_the_skin() {
    let (skin, solid) = (primitives::plane(3.0, 3.0, 10, 10), primitives::sphere(1.0, 16, 8));
    let (points, mut solver, mut colliders) = (skin.point_buffer(), Solver::default(), [Collider::default()]);
    let mut frame = |mesh: Mesh| {
        colliders[0].update(&mesh.borrow(), DMat4::IDENTITY, 0.0).unwrap();
        let skin = Skin { points: &points, topology: Some(&skin.topology), weights: Weights::FULL };
        let dents = solver.solve(&Cpu::new(1), skin, &mut colliders, Settings::default()).unwrap();
        (!dents.is_empty(), colliders[0].refits())
    };
    for step in (0..6).map(f64::from) {
        let (scale, turn) =
            (DVec3::splat(1.0 + 0.1 * step), DQuat::from_scaled_axis(DVec3::new(0.3, step, 0.7 * step)));
        let matrix = DMat4::from_scale_rotation_translation(scale, turn, DVec3::new(0.1 * step, 0.5, 0.0));
        assert_eq!(frame(solid.clone().with_matrix(matrix)), (true, 1));
    }
    assert_eq!(frame(solid.map_points(|point| point * 0.9 + 5.0)), (false, 1));
    assert_eq!(frame(solid.map_points(|point| point * 0.9)), (true, 2));
}

#[test]
fn the_wall_of_a_deep_dent_begins_at_its_rim() {
    let skin = primitives::plane(3.0, 3.0, 60, 60);
    let points = quiet(collision(&ball(1.0, [0.013, 0.05, 0.007]), "inward").deform(&skin));
    // Straight down, a vertex one edge inside the rim would drop by five edges.
    for (vertex, around) in skin.topology.neighbours().iter().enumerate().filter(|row| points[row.0].y == 0.0)
    {
        assert!(around.iter().all(|&beside| points[beside as usize].y > -0.05), "at vertex {vertex}");
    }
}

#[test]
fn a_strap_half_way_around_a_limb_presses_each_vertex_straight_in() {
    let limb = primitives::cylinder(7.0, 12.0, 48, 24);
    for shift in [0.3, 0.6, 0.9, 1.2] {
        let strap =
            primitives::torus(8.0, 1.5, 48, 16).with_matrix(DMat4::from_translation(DVec3::X * shift));
        let points = quiet(collision(&strap, "inward").deform(&limb));
        let farthest =
            points.iter().zip(points_of(&limb)).map(|(to, from)| to.distance(from)).fold(0.0, f64::max);
        assert!((farthest - (0.5 + shift)).abs() < 0.1, "a vertex went {farthest} at {shift}");
    }
}

#[test]
fn shallow_rounded_contact_goes_to_the_nearest_point() {
    for (skin, centre) in [(primitives::plane(8.0, 8.0, 40, 40), 1.2), (primitives::sphere(5.0, 60, 30), 6.5)]
    {
        let collider = ball(2.0, [0.13, centre, 0.07]);
        let nearest = quiet(collision(&collider, "closest").deform(&skin));
        assert!(nearest != points_of(&skin));
        assert_eq!(quiet(collision(&collider, "inward").deform(&skin)), nearest);
    }
}

#[test]
fn a_mesh_that_is_its_own_collider_is_told_of_self_contact() {
    let skin = ball(1.0, [1.0, 2.0, 3.0]);
    assert_eq!(warned(collision(&skin, "inward").deform(&skin), "turn on selfContact"), points_of(&skin));
}
