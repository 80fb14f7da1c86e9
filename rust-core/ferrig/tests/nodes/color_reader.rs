use std::sync::Arc;

use ferrig::geometry::{ColorSet, Mesh, primitives};
use ferrig::glam::{DMat4, DVec3, Vec3, Vec4};
use ferrig::node::MemoryNode;

use crate::support::*;

const MODES: [&str; 3] = ["rbf", "barycentric", "inverseDistance"];

/// Grey, with the same alpha.
fn painted(mesh: Mesh, shade: impl Fn(Vec3) -> Option<f32>) -> Mesh {
    let colors = mesh.points.iter().map(|&point| shade(point).map(Vec4::splat)).collect();
    Mesh { color_sets: vec![Arc::new(ColorSet { name: "pose".into(), colors })], ..mesh }
}

/// From -3 to 3, with a vertex at each whole number.
fn sheet() -> Mesh {
    primitives::plane(6.0, 6.0, 6, 6).map_points(Vec3::round)
}

fn speckle(point: Vec3) -> Option<f32> {
    Some(0.5 + 0.3 * (point.dot(Vec3::new(37.0, 59.0, 83.0))).sin())
}

fn reader(mesh: &Mesh, mode: &str) -> MemoryNode {
    let mut node = MemoryNode::new("ferrigColorReader").unwrap();
    node.set("inMesh", mesh.clone()).unwrap().set("interpolation", mode).unwrap();
    node
}

#[track_caller]
fn read(node: &mut MemoryNode, at: impl Into<DVec3>) -> f64 {
    assert_eq!(node.set("driverMatrix", DMat4::from_translation(at.into())).unwrap().compute().warnings, []);
    assert_eq!(node.triple("outColor"), DVec3::splat(node.number("outAlpha")));
    node.number("outAlpha")
}

#[test]
fn it_is_exact_at_vertices_and_within_the_painted_range_elsewhere() {
    let real = ["obj/blender_340_y_up.obj", "colliders/spot_control_mesh.obj"].map(data_mesh);
    for mesh in [sheet(), primitives::sphere(2.0, 9, 6)].into_iter().chain(real.into_iter().flatten()) {
        let mesh = painted(mesh, speckle);
        for mode in MODES {
            let mut node = reader(&mesh, mode);
            for &point in &mesh.points {
                assert!((read(&mut node, point) - f64::from(speckle(point).unwrap())).abs() < 1e-9, "{mode}");
                let between = read(&mut node, point + 0.4 * (91.0 * point + Vec3::X).map(f32::cos));
                assert!((0.2..=0.8).contains(&between), "{mode} gives {between}");
            }
        }
    }
}

#[test]
fn past_the_edge_it_holds_the_extreme() {
    let fan = sheet()
        .map_points(|point| (point.x + 5.0) * Vec3::new((0.2 * point.z).cos(), 0.0, (0.2 * point.z).sin()));
    let fan = painted(fan, |point| Some((point.length().round() - 2.0) / 6.0));
    for mode in MODES {
        let mut node = reader(&fan, mode);
        for (x, z) in [(8.5, 0.3), (9.0, -1.3), (20.0, 2.1), (1e4, 0.0)] {
            assert_eq!(read(&mut node, [x, 1.0, z]), 1.0, "{mode}");
        }
    }
}

#[test]
fn an_even_gradient_stays_even() {
    let mesh = painted(sheet(), |point| Some(0.5 + 0.125 * point.x + 0.03125 * point.z));
    for mode in &MODES[..2] {
        let mut node = reader(&mesh, mode);
        for (x, z) in [(0.3, 0.4), (-2.9, 2.7), (1.0, -0.2), (2.75, 0.0)] {
            assert!((read(&mut node, [x, 2.0, z]) - (0.5 + 0.125 * x + 0.03125 * z)).abs() < 1e-6, "{mode}");
            assert_near(&[node.triple("outClosestPoint")], &[DVec3::new(x, 0.0, z)], 1e-9);
        }
    }
}

#[test]
fn no_mode_jumps_and_rbf_has_no_kinks() {
    let spot: fn(Vec3) -> Option<f32> = |point| Some(f32::from(point == Vec3::ZERO));
    for shade in
        [spot, |point| Some((-0.2 * point.length_squared()).exp()), |point| Some(f32::from(point.x > 0.5))]
    {
        let [rbf, barycentric, _] = MODES.map(|mode| {
            let mut node = reader(&painted(sheet(), shade), mode);
            let along = (-400..400).map(|step| f64::from(step) * 0.005);
            let values: Vec<_> = along.map(|x| read(&mut node, [x, 1.0, 0.3 + 0.2 * x])).collect();
            assert!(values.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.015), "{mode}");
            values.windows(3).map(|three| (three[0] - 2.0 * three[1] + three[2]).abs()).fold(0.0, f64::max)
        });
        assert!(rbf < 0.1 * barycentric, "the slope changes by {rbf} against {barycentric}");
    }
}

#[test]
fn inverse_distance_is_the_inverse_square_along_an_edge_and_the_mean_at_a_centre() {
    let mut node = reader(&painted(sheet(), |point| Some(f32::from(point == Vec3::ZERO))), "inverseDistance");
    assert!((read(&mut node, [0.25, 0.0, 0.0]) - 16.0 / (16.0 + 16.0 / 9.0)).abs() < 1e-9);
    assert!((read(&mut node, [0.5, 0.0, 0.5]) - 0.25).abs() < 1e-9);
}

#[test]
fn either_matrix_places_the_mesh_and_both_do_so_once() {
    let (mesh, driver) = (painted(primitives::sphere(2.0, 9, 6), speckle), DVec3::new(1.0, 2.0, 0.7));
    let mut node = reader(&mesh, "rbf");
    let (expected, closest) = (read(&mut node, driver), node.triple("outClosestPoint"));
    for (root, scale) in roots() {
        for (own, given) in [(root, DMat4::IDENTITY), (DMat4::IDENTITY, root), (root, root)] {
            node.set("inMesh", mesh.clone().with_matrix(own)).unwrap().set("meshMatrix", given).unwrap();
            assert!((read(&mut node, root.transform_point3(driver)) - expected).abs() < 1e-8);
            assert_near(&[node.triple("outClosestPoint")], &[root.transform_point3(closest)], 1e-8 * scale);
        }
    }
}

#[test]
fn the_closest_point_is_the_world_s_under_an_uneven_or_flat_scale() {
    let (mesh, driver) = (painted(primitives::sphere(2.0, 9, 6), speckle), DVec3::new(3.0, 2.0, 0.7));
    let mut node = reader(&mesh, "barycentric");
    for scale in [Vec3::new(4.0, 0.5, 1.0), Vec3::new(0.0, 2.0, 1.0), Vec3::ONE] {
        node.set("meshMatrix", DMat4::from_scale(scale.as_dvec3())).unwrap();
        let mut frozen = reader(&mesh.map_points(|point| point * scale), "barycentric");
        assert_eq!(read(&mut node, driver), read(&mut frozen, driver));
        assert_eq!(node.triple("outClosestPoint"), frozen.triple("outClosestPoint"));
    }
}

#[test]
fn repainting_and_reshaping_are_seen() {
    let ramp = painted(sheet(), |point| Some(0.5 + 0.125 * point.x));
    let mut node = reader(&painted(ramp.clone(), |_| Some(0.25)), "rbf");
    assert_eq!(read(&mut node, DVec3::X), 0.25);
    assert_eq!(read(node.set("inMesh", ramp.clone()).unwrap(), DVec3::X), 0.625);
    assert_eq!(read(node.set("inMesh", ramp.map_points(|point| point + Vec3::X)).unwrap(), DVec3::X), 0.5);
}

#[test]
fn unpainted_vertices_take_the_nearest_paint_or_black() {
    let ends = painted(sheet(), |point| (point.x.abs() == 3.0).then_some(0.5 + point.x / 12.0));
    let mut node = reader(&ends, "rbf");
    assert_eq!([-1.0, 0.0, 2.0].map(|x| read(&mut node, [x, 0.0, 0.0])), [0.25, 0.5, 0.75]);
    node.set("unpainted", "black").unwrap();
    assert_eq!([-3.0, 0.0, 2.0].map(|x| read(&mut node, [x, 0.0, 0.0])), [0.25, 0.0, 0.0]);
}

#[test]
fn duplicate_vertices_and_collapsed_faces_read_as_their_paint() {
    let ramp = |point: Vec3| Some(0.5 + 0.125 * point.x);
    for mode in MODES {
        let doubled = painted(combined(&sheet(), &sheet()), ramp);
        assert!((read(&mut reader(&doubled, mode), [1.5, 1.0, 0.5]) - 0.6875).abs() < 1e-9);
        let collapsed = painted(sheet().map_points(|point| point * Vec3::X), ramp);
        assert!((read(&mut reader(&collapsed, mode), [1.5, 1.0, 0.5]) - 0.6875).abs() < 1e-9);
        assert_eq!(read(&mut reader(&painted(sheet().map_points(|_| Vec3::X), ramp), mode), DVec3::Y), 0.625);
    }
}

#[test]
fn what_cannot_be_read_is_named() {
    let warning = |node: &mut MemoryNode| node.compute().warnings[0].to_string();
    let mut bare = reader(&sheet(), "rbf");
    bare.set("driverMatrix", DMat4::from_translation(DVec3::ONE)).unwrap();
    assert!(warning(&mut bare).starts_with("inMesh has no vertex colours"));
    assert_eq!(bare.triple("outClosestPoint"), DVec3::new(1.0, 0.0, 1.0));
    let mut node = reader(&painted(sheet(), speckle), "rbf");
    assert!(warning(node.set("colorSet", "other").unwrap()).starts_with("colorSet names \"other\""));
    assert!(read(node.set("colorSet", "pose").unwrap(), DVec3::ZERO) == 0.5);
    assert!(warning(&mut reader(&painted(sheet(), |_| Some(f32::NAN)), "rbf")).contains("not finite"));
    assert!(warning(&mut reader(&mesh_of(vec![Vec3::X], &[]), "rbf")).contains("has no faces"));
}

#[test]
fn a_direction_reads_the_same_at_any_distance_and_holds_past_a_border() {
    let mut patch = primitives::plane(2.0, 2.0, 4, 4).map_points(|point| point + Vec3::Y);
    let colors =
        patch.points.iter().map(|point| Some(Vec4::new(0.5 + 0.5 * point.x, 0.0, 0.0, 1.0))).collect();
    patch.color_sets.push(ColorSet { name: "paint".into(), colors }.into());
    let mut node = MemoryNode::new("ferrigColorReader").unwrap();
    node.set("inMesh", patch).unwrap().set("projection", "direction").unwrap();
    node.set("interpolation", "barycentric").unwrap();
    let uneven = DMat4::from_scale(DVec3::new(2.0, 0.5, 1.0));
    for matrix in roots().map(|root| root.0).into_iter().chain([uneven]) {
        for (x, distance) in
            [-30.0, -1.0, -0.3, 0.0, 0.8, 4.0f64].into_iter().flat_map(|x| [(x, 0.1), (x, 50.0)])
        {
            let driver = matrix.transform_point3(DVec3::new(x, 1.0, 0.0) * distance);
            node.set("meshMatrix", matrix)
                .unwrap()
                .set("driverMatrix", DMat4::from_translation(driver))
                .unwrap();
            assert!(node.compute().warnings.is_empty());
            assert!((node.triple("outColor").x - (0.5 + 0.5 * x).clamp(0.0, 1.0)).abs() < 1e-5, "at {x}");
        }
    }
    // A driver on the pivot has no direction, and reads the closest point.
    node.set("driverMatrix", DMat4::IDENTITY).unwrap();
    assert!(node.compute().warnings.is_empty() && (node.triple("outColor").x - 0.5).abs() < 1e-5);
}
