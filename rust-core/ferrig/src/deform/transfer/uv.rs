//! Binds each vertex to the point of the base that has its UV.
//!
//! Mirrored shells are told apart by their winding in UV space. Stacked shells, and the sides of a
//! seam, are told apart by distance in 3D.

use glam::{DVec3, Vec2, Vec3};

use super::{BindError, Link, Role, SEARCH_NANOSECONDS, SEARCHES_PER_TASK, Side};
use crate::Cpu;
use crate::geometry::box_tree::{Bounds, BoxTree, Boxes};
use crate::geometry::triangle::{mix, nearest_weights};
use crate::geometry::{Groups, MeshRef, UvSet, face_area_vector, is_usable, triangulate};

/// A UV this near a triangle is in it: files round their UVs to five or six decimals.
const SLACK: f32 = 1e-5;

/// The links, and how many vertices lie outside every shell.
pub fn bind(cpu: &Cpu, base: Side, bound: Side, tolerance: f32) -> Result<(Vec<Link>, usize), BindError> {
    let list_spots = || bound.uvs.map(|uvs| (uvs, spots(bound.mesh, uvs)));
    let (layout, spots) =
        cpu.join(500.0 * base.mesh.points.len() as f64, || Layout::new(cpu, base), list_spots);
    let layout = layout.ok_or(BindError::NoUvs(Role::Base))?;
    let (uvs, mut spots) =
        spots.filter(|(_, spots)| !spots.is_empty()).ok_or(BindError::NoUvs(Role::Bound))?;
    let point = |spot: &Spot| bound.mesh.points[spot.vertex as usize];
    let look_up = |spots: &mut [Spot], find: &(dyn Fn(&Spot, Vec2) -> Option<Hit> + Sync)| {
        cpu.chunks(spots, SEARCHES_PER_TASK, SEARCH_NANOSECONDS, |_, spots| {
            spots.iter_mut().for_each(|spot| spot.hit = find(spot, uvs.uvs[spot.uv as usize]));
        });
    };
    look_up(&mut spots, &|spot, uv| layout.under(uv, spot.winding, point(spot)));
    if spots.iter().all(|spot| spot.hit.is_none()) {
        return Err(BindError::NoSharedUvs);
    }

    // Distances choose wrongly between stacked shells if the meshes stand apart or differ in size.
    let covered = Bounds::around(spots.iter().filter(|spot| spot.hit.is_some()).map(point));
    let fit = fit_into(covered, Bounds::around(base.mesh.points.iter().copied()));
    let place = |spot: &Spot| fit.map_or(point(spot), |(scale, shift)| point(spot) * scale + shift);
    if fit.is_some() {
        look_up(&mut spots, &|spot, uv| layout.under(uv, spot.winding, place(spot)));
    }

    // A shell that misses altogether is another part of the body, however near it is packed.
    let faces = (0..bound.mesh.topology.face_count()).filter_map(|face| face_uvs(bound.mesh, uvs, face));
    let shells = Groups::shells(uvs.uvs.len(), faces);
    let mut overlaps = vec![false; shells.len()];
    for spot in spots.iter().filter(|spot| spot.hit.is_some()) {
        overlaps[shells[spot.uv as usize] as usize] = true;
    }
    look_up(&mut spots, &|spot, uv| match spot.hit {
        None if overlaps[shells[spot.uv as usize] as usize] => {
            let hit = layout.under(layout.border_near(uv, tolerance)?, spot.winding, place(spot))?;
            Some(Hit { is_outside: true, ..hit })
        }
        hit => hit,
    });

    let (mut links, mut missed) = (Vec::new(), bound.mesh.points.len());
    for spots in spots.chunk_by(|a, b| a.vertex == b.vertex) {
        let rank = |hit: &Hit| (hit.is_outside, hit.is_flipped, hit.distance.to_bits());
        if let Some(hit) = spots.iter().filter_map(|spot| spot.hit).min_by_key(rank) {
            links.push(Link::new(spots[0].vertex, layout.triangles[hit.triangle as usize].0, hit.weights));
            missed -= usize::from(!hit.is_outside);
        }
    }
    Ok((links, missed))
}

/// One of a vertex's UVs; on a seam it has several.
struct Spot {
    vertex: u32,
    uv: u32,
    /// Negative in a mirrored shell.
    winding: f32,
    hit: Option<Hit>,
}

#[derive(Clone, Copy)]
struct Hit {
    triangle: u32,
    weights: DVec3,
    /// Squared, in 3D.
    distance: f32,
    is_flipped: bool,
    is_outside: bool,
}

/// The base's mapped triangles, in two layers of UV space by their winding.
struct Layout<'a> {
    points: &'a [Vec3],
    triangles: Vec<([u32; 3], [Vec2; 3])>,
    tree: BoxTree,
}

impl<'a> Layout<'a> {
    fn new(cpu: &Cpu, Side { mesh, uvs }: Side<'a>) -> Option<Self> {
        let uvs = uvs?;
        let windings: Vec<_> = (0..mesh.topology.face_count()).map(|face| area(mesh, uvs, face)).collect();
        let (mut triangles, mut boxes) = (Vec::new(), Vec::new());
        triangulate(&mesh.topology, mesh.points, |face, corners| {
            let Some(winding) = windings[face as usize] else { return };
            let vertices = corners.map(|corner| mesh.topology.corners()[corner]);
            let flat = corners.map(|corner| uvs.uvs[uvs.corners[corner] as usize]);
            triangles.push((vertices, flat));
            boxes.push([
                Bounds::around(flat.map(|uv| layered(uv, winding))),
                Bounds::around(vertices.map(|vertex| mesh.points[vertex as usize])),
            ]);
        });
        (!boxes.is_empty()).then(|| Self {
            points: mesh.points,
            triangles,
            tree: BoxTree::new_on(cpu, &boxes),
        })
    }

    /// The weights and the UV of a triangle's nearest point.
    fn nearest_on(&self, triangle: u32, uv: Vec2) -> (DVec3, Vec2) {
        let corners = self.triangles[triangle as usize].1.map(|uv| uv.extend(0.0).as_dvec3());
        let weights = nearest_weights(uv.extend(0.0).as_dvec3(), corners);
        (weights, mix(corners, weights).truncate().as_vec2())
    }

    /// Of the triangles that hold `uv`, the one that puts it nearest to `point`.
    fn under(&self, uv: Vec2, winding: f32, point: Vec3) -> Option<Hit> {
        let slack = SLACK.max(4.0 * f32::EPSILON * uv.abs().max_element()).powi(2);
        let cost = |triangle: u32| {
            let (weights, nearest) = self.nearest_on(triangle, uv);
            if nearest.distance_squared(uv) > slack {
                return f32::INFINITY;
            }
            let corners = self.triangles[triangle as usize].0.map(|at| self.points[at as usize].as_dvec3());
            mix(corners, weights).distance_squared(point.as_dvec3()) as f32
        };
        [(winding, false), (-winding, true)].into_iter().find_map(|(winding, is_flipped)| {
            let least = |[flat, solid]: &Boxes| {
                let holds = flat.distance_squared(layered(uv, winding)) <= slack;
                if holds { solid.distance_squared(point) } else { f32::INFINITY }
            };
            let (triangle, distance) = self.tree.cheapest(f32::INFINITY, least, cost)?;
            let weights = self.nearest_on(triangle, uv).0;
            Some(Hit { triangle, weights, distance, is_flipped, is_outside: false })
        })
    }

    fn border_near(&self, uv: Vec2, tolerance: f32) -> Option<Vec2> {
        let least = |[flat, _]: &Boxes| flat.distance_squared(uv.extend(flat.min.z));
        let cost = |triangle| self.nearest_on(triangle, uv).1.distance_squared(uv);
        let (triangle, _) = self.tree.cheapest(tolerance * tolerance, least, cost)?;
        Some(self.nearest_on(triangle, uv).1)
    }
}

fn layered(uv: Vec2, winding: f32) -> Vec3 {
    uv.extend(winding.signum())
}

/// A face's UV numbers, if each of its corners has a usable one.
fn face_uvs<'a>(mesh: &MeshRef, uvs: &'a UvSet, face: usize) -> Option<&'a [u32]> {
    let first = mesh.topology.first_corner(face);
    let usable = |&at: &u32| uvs.uvs.get(at as usize).is_some_and(|uv| is_usable(uv.extend(0.0).as_dvec3()));
    uvs.corners.get(first..first + mesh.topology.face(face).len()).filter(|face| face.iter().all(usable))
}

/// A mapped face's signed area in UV space.
fn area(mesh: &MeshRef, uvs: &UvSet, face: usize) -> Option<f32> {
    let flat = |at: u32| uvs.uvs[at as usize].extend(0.0).as_dvec3();
    Some(face_area_vector(face_uvs(mesh, uvs, face)?, flat).z as f32)
}

/// By rising vertex.
fn spots(mesh: &MeshRef, uvs: &UvSet) -> Vec<Spot> {
    let mut corners = Vec::new();
    for (index, face) in mesh.topology.faces().enumerate() {
        if let (Some(numbers), Some(area)) = (face_uvs(mesh, uvs, index), area(mesh, uvs, index)) {
            corners.extend(face.iter().zip(numbers).map(|(&vertex, &uv)| ((vertex, uv), area)));
        }
    }
    corners.sort_unstable_by_key(|corner| corner.0);
    let merge = |same: &[((u32, u32), f32)]| {
        let (vertex, uv) = same[0].0;
        Spot { vertex, uv, winding: same.iter().map(|corner| corner.1).sum(), hit: None }
    };
    corners.chunk_by(|a, b| a.0 == b.0).map(merge).collect()
}

/// The scale and shift that take one box onto another, unless it is already about inside it.
fn fit_into(from: Bounds, to: Bounds) -> Option<(f32, Vec3)> {
    let slack = 0.01 * to.size().length_squared();
    let scale = to.size().length() / from.size().length().max(1e-6);
    let is_inside = to.distance_squared(from.min).max(to.distance_squared(from.max)) <= slack;
    (!is_inside).then(|| (scale, to.centre() - scale * from.centre()))
}
