//! Binds a mesh to a cage: smooth weights of the cage's vertices on the mesh's.
//!
//! Every point of the subdivided cage is a mix of cage vertices, and a mesh vertex takes the mix of
//! the point that it lies over. The nearest point is trusted only if it faces the same way. Other
//! vertices slide over the cage from where a neighbour landed, and so cannot jump to another limb.

mod smooth;

use std::collections::VecDeque;
use std::ops::Range;

use glam::{DVec3, Vec3};

use crate::Cpu;
use crate::geometry::morton::MortonSort;
use crate::geometry::skin_weights::SkinWeights;
use crate::geometry::subdivide::Subdivision;
use crate::geometry::surface::{NO_TRIANGLE, Nearest, Probe, Surface};
use crate::geometry::{Mesh, MeshRef, Rows, affine, is_usable, vertex_normal};

/// The most faces that the second, third and fourth subdivisions may give. They depend on the cage
/// alone, so that meshes which share a seam get the same weights along it.
const MOST_FACES: [usize; 3] = [usize::MAX, 50_000, 10_000];

/// Of corners on a face or edges at a vertex: the cost of subdividing grows with its square.
const MOST_AROUND: usize = 256;

/// The cosine between normals above which two surfaces face the same way.
const FACING: f64 = 0.5;

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum BindError {
    #[error("has no faces; use a polygon mesh")]
    NoFaces,
    #[error("has a face or a vertex with more than {MOST_AROUND} edges; simplify it")]
    Crowded,
    #[error("has points that are not finite; repair it")]
    UnusableCage,
    #[error("has points that are not finite; repair it")]
    UnusableMesh,
}

/// Each row sums to 1. `smoothing` is how many times weights are averaged across the mesh's edges.
pub fn bind(cpu: &Cpu, cage: &MeshRef, mesh: &MeshRef, smoothing: u32) -> Result<SkinWeights, BindError> {
    if cage.topology.faces().all(|face| face.len() < 3) {
        return Err(BindError::NoFaces);
    }
    if cage.topology.faces().chain(cage.topology.vertex_faces().iter()).any(|row| row.len() > MOST_AROUND) {
        return Err(BindError::Crowded);
    }
    // Floats keep their precision near the cage, wherever it is in the world.
    let origin = affine(cage.matrix).transform_point3(cage.points[0].as_dvec3());
    let cage = relative_to(origin, cage).ok_or(BindError::UnusableCage)?;
    let mesh = relative_to(origin, mesh).ok_or(BindError::UnusableMesh)?;

    let fit_cage = || {
        let ((fine, stencils), mut surface) = (subdivided(&cage), Surface::default());
        surface.update(&fine.topology, &fine.points);
        (fine.points.len(), stencils, surface)
    };
    let list_edges = || (mesh.topology.neighbours(), mesh.topology.vertex_faces());
    let ((fine_vertices, stencils, surface), _) =
        cpu.join(100.0 * mesh.points.len() as f64, fit_cage, list_edges);
    let mut spots = nearest_spots(cpu, &surface, &mesh.points).ok_or(BindError::UnusableMesh)?;
    slide_doubtful(cpu, &surface, fine_vertices, &mesh, &mut spots);

    let corners = |spot: &Nearest| {
        surface.triangles()[spot.triangle as usize].into_iter().zip(spot.weights.as_vec3().to_array())
    };
    let mixes = SkinWeights::from_runs(cpu, spots.len(), |run| spots[run].iter().map(corners).collect());
    let weights = stencils.mixed_on(cpu, &mixes);
    let weights = smooth::mended(cpu, weights, &mesh, &spots);
    Ok(smooth::finished(cpu, weights, &mesh.topology, smoothing))
}

fn relative_to(origin: DVec3, mesh: &MeshRef) -> Option<Mesh> {
    let to_world = affine(mesh.matrix);
    let placed = mesh.points.iter().map(|point| to_world.transform_point3(point.as_dvec3()) - origin);
    let points = placed.map(|point| is_usable(point).then(|| point.as_vec3())).collect::<Option<_>>()?;
    Some(Mesh::new(points, mesh.topology.clone()))
}

/// With each of its vertices as a mix of the cage's.
fn subdivided(cage: &Mesh) -> (Mesh, SkinWeights) {
    let (mut smooth, mut stencils) = Subdivision::of(&cage.topology).apply(cage);
    for most_faces in MOST_FACES {
        if smooth.topology.corners().len() > most_faces {
            break;
        }
        let (finer, step) = Subdivision::of(&smooth.topology).apply(&smooth);
        (smooth, stencils) = (finer, stencils.mixed(&step));
    }
    (smooth, stencils)
}

fn nearest_spots(cpu: &Cpu, surface: &Surface, points: &[Vec3]) -> Option<Vec<Nearest>> {
    let mut probes: Vec<_> = points.iter().zip(0..).map(|(&point, id)| Probe::new(point, id)).collect();
    let bounds =
        points.iter().fold([Vec3::MAX, Vec3::MIN], |[min, max], &point| [min.min(point), max.max(point)]);
    MortonSort::default().sort_on(cpu, &mut probes, bounds, |probe| probe.point);
    surface.find_nearest(cpu, &mut probes, f32::INFINITY);
    let mut triangles = vec![NO_TRIANGLE; points.len()];
    probes.iter().for_each(|probe| triangles[probe.id as usize] = probe.triangle);
    let spots = |run: Range<usize>| {
        Vec::from_iter(run.map(|at| surface.nearest_on(triangles[at], points[at].as_dvec3())))
    };
    (!triangles.contains(&NO_TRIANGLE)).then(|| cpu.map_runs(points.len(), 4096, 40.0, spots).concat())
}

/// Spreads from the vertices that face as their spots do. A shell with none keeps its nearest spots.
fn slide_doubtful(cpu: &Cpu, surface: &Surface, surface_vertices: usize, mesh: &Mesh, spots: &mut [Nearest]) {
    let point = |vertex: u32| mesh.points[vertex as usize].as_dvec3();
    let agreement = |vertex: usize| {
        vertex_normal(&mesh.topology, vertex, point)
            .normalize_or_zero()
            .dot(surface.normal(spots[vertex].triangle))
    };
    let agreements = cpu.map_runs(spots.len(), 4096, 40.0, |run| Vec::from_iter(run.map(agreement))).concat();
    // Either mesh may be inside out.
    let sign = agreements.iter().sum::<f64>().signum();
    let mut is_placed: Vec<_> = agreements.iter().map(|agreement| agreement * sign > FACING).collect();

    let corners = surface
        .triangles()
        .iter()
        .zip(0..)
        .flat_map(|(corners, triangle)| corners.map(|vertex| (vertex, triangle)));
    let around = Rows::from_pairs(surface_vertices, corners);
    let mut queue: VecDeque<_> = (0..spots.len()).filter(|&vertex| is_placed[vertex]).collect();
    while let Some(placed) = queue.pop_front() {
        for &next in mesh.topology.neighbours().row(placed) {
            if !std::mem::replace(&mut is_placed[next as usize], true) {
                spots[next as usize] = slide(surface, &around, spots[placed].triangle, point(next));
                queue.push_back(next as usize);
            }
        }
    }
}

/// Goes from triangle to touching triangle while that comes nearer to `point`.
fn slide(surface: &Surface, around: &Rows, start: u32, point: DVec3) -> Nearest {
    let mut best = surface.nearest_on(start, point);
    loop {
        let from = best.triangle;
        for &triangle in
            surface.triangles()[from as usize].iter().flat_map(|&vertex| around.row(vertex as usize))
        {
            let spot = surface.nearest_on(triangle, point);
            if spot.point.distance_squared(point) < best.point.distance_squared(point) {
                best = spot;
            }
        }
        if best.triangle == from {
            return best;
        }
    }
}
