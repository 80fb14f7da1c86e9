//! Smoothing a cage's weights across the bound mesh's own edges, which never join two limbs.

use crate::Cpu;
use crate::geometry::skin_weights::{Pair, SkinWeights};
use crate::geometry::surface::Nearest;
use crate::geometry::{Mesh, Topology};

/// Taken off every weight, so that the faintest go without leaving a step.
const FAINTEST: f32 = 5e-4;

/// An edge is torn if its ends land on the cage this many times its length apart.
const TORN: f64 = 4.0;

/// How far around a tear the weights are averaged, in edges, and how many times.
const MENDED_RINGS: usize = 3;
const MENDING_PASSES: u32 = 12;

/// Blends across the tears that form in folds and cavities, between two sides of the cage.
pub fn mended(cpu: &Cpu, weights: SkinWeights, mesh: &Mesh, spots: &[Nearest]) -> SkinWeights {
    let rings = mesh.topology.neighbours();
    let is_torn = |from: usize, to: usize| {
        spots[from].point.distance(spots[to].point)
            > TORN * f64::from(mesh.points[from].distance(mesh.points[to]))
    };
    let grown = |marks: &[bool]| -> Vec<_> {
        rings
            .iter()
            .zip(marks)
            .map(|(ring, &mark)| mark || ring.iter().any(|&at| marks[at as usize]))
            .collect()
    };
    let torn = rings.iter().enumerate().map(|(from, ring)| ring.iter().any(|&to| is_torn(from, to as usize)));
    let is_free = (0..MENDED_RINGS).fold(torn.collect(), |marks: Vec<_>, _| grown(&marks));

    // The free vertices and the ring that holds them, as a mesh of their own.
    let patch: Vec<u32> =
        (0..).zip(grown(&is_free)).filter_map(|(vertex, is_in)| is_in.then_some(vertex)).collect();
    let mixes: SkinWeights =
        patch.iter().map(|&at| average(&mesh.topology, at, is_free[at as usize])).collect();
    let rows = patch.iter().map(|&vertex| weights.row(vertex as usize).iter().copied());
    let blended = repeated(cpu, rows.collect(), &mixes.renumbered(&patch), MENDING_PASSES);
    let row = |vertex: usize| {
        patch.binary_search(&(vertex as u32)).map_or(weights.row(vertex), |at| blended.row(at))
    };
    SkinWeights::from_runs(cpu, weights.vertex_count(), |run| {
        run.map(|vertex| row(vertex).iter().copied()).collect()
    })
}

/// Averaged `passes` times, less the faintest weights. Each row sums to 1.
pub fn finished(cpu: &Cpu, weights: SkinWeights, topology: &Topology, passes: u32) -> SkinWeights {
    let mixes = SkinWeights::from_runs(cpu, topology.vertex_count(), |run| {
        run.map(|vertex| average(topology, vertex as u32, true)).collect()
    });
    pruned(cpu, &repeated(cpu, weights, &mixes, passes), FAINTEST)
}

fn repeated(cpu: &Cpu, weights: SkinWeights, mixes: &SkinWeights, passes: u32) -> SkinWeights {
    (0..passes).fold(weights, |weights, _| pruned(cpu, &weights, 0.02 * FAINTEST).mixed_on(cpu, mixes))
}

/// A vertex with its neighbours. One on a border stays as it is, so that seams stay closed.
fn average(topology: &Topology, vertex: u32, is_free: bool) -> impl Iterator<Item = Pair> {
    let ring = topology.neighbours().row(vertex as usize);
    let ring =
        if is_free && ring.len() == topology.vertex_faces().row(vertex as usize).len() { ring } else { &[] };
    ring.iter().copied().chain([vertex]).map(move |at| (at, 1.0 / (ring.len() + 1) as f32))
}

fn pruned(cpu: &Cpu, weights: &SkinWeights, faintest: f32) -> SkinWeights {
    let prune = |vertex: usize| {
        let row = weights.row(vertex);
        let cut = faintest.min(0.5 * row.iter().map(|pair| pair.1).fold(0.0, f32::max));
        let kept = move |pair: &Pair| f64::from((pair.1 - cut).max(0.0));
        let scale = row.iter().map(kept).sum::<f64>().recip();
        row.iter().map(move |pair| (pair.0, (kept(pair) * scale) as f32))
    };
    SkinWeights::from_runs(cpu, weights.vertex_count(), |run| run.map(prune).collect())
}
