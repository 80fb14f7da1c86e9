//! Carries offsets from a base mesh to a mesh of another topology: bind once, evaluate often.

mod binding;
mod position;
mod twins;
mod uv;

use glam::{DAffine3, DVec3};

use self::binding::Link;
pub use self::binding::{Binding, BindingError, Pull, Recipe};
use super::reorder::{self, ReorderError};
use crate::Cpu;
use crate::geometry::{MeshRef, UvSet, is_usable};

/// In centimetres.
pub const DEFAULT_MAX_DISTANCE: f64 = 2.0;
pub const DEFAULT_UV_TOLERANCE: f64 = 0.02;

/// Searches are shared between threads in runs of this many, and take about this long each.
const SEARCHES_PER_TASK: usize = 512;
const SEARCH_NANOSECONDS: f64 = 1000.0;

/// How a vertex finds its place on the base. Saved bindings hold these numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Match {
    Order = 0,
    Uv = 1,
    Position = 2,
    Topology = 3,
}

#[derive(Debug, Clone, Copy)]
pub struct Settings<'a> {
    pub method: Match,
    /// For `Position`: how far to look, in the bound mesh's object space.
    pub max_distance: f64,
    /// For `Position`: from the base's object space to the bound mesh's, if transforms count.
    pub placement: Option<DAffine3>,
    /// For `Uv`: the name of the set that both sides hold.
    pub uv_set: &'a str,
    /// For `Uv`: how far outside a shell a UV still follows its border.
    pub uv_tolerance: f64,
}

/// A mesh at rest, in its object space.
#[derive(Debug, Clone, Copy)]
pub struct Side<'a> {
    pub mesh: &'a MeshRef<'a>,
    pub uvs: Option<&'a UvSet>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Base,
    Bound,
}

/// Each text follows the name of the mesh that [`BindError::role`] gives.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum BindError {
    #[error("{}", super::UnusablePoints)]
    Unusable(Role),
    #[error("has no UVs to match by; map it, or match by position")]
    NoUvs(Role),
    #[error("has no UV shell under any vertex of the other mesh; give both one layout, or match by position")]
    NoSharedUvs,
    #[error(
        "has no surface near the other mesh that faces the same way; move it, or allow a larger distance"
    )]
    NothingNear,
    #[error("{0}; match by uv or position")]
    Connectivity(#[from] ReorderError),
}

impl BindError {
    pub fn role(&self) -> Role {
        if let Self::Unusable(role) | Self::NoUvs(role) = *self { role } else { Role::Base }
    }
}

/// The saved form of a [`Binding`] of `bound` to `base`.
pub fn bind(cpu: &Cpu, settings: &Settings, base: Side, bound: Side) -> Result<Vec<i32>, BindError> {
    for (side, role) in [(base, Role::Base), (bound, Role::Bound)] {
        if !side.mesh.points.iter().all(|point| is_usable(point.as_dvec3())) {
            return Err(BindError::Unusable(role));
        }
    }
    let count = bound.mesh.points.len();
    let copies = |vertices: Vec<u32>| {
        (vertices.into_iter().zip(0..).map(|(from, to)| Link::new(to, [from; 3], DVec3::X)).collect(), 0)
    };
    let (links, missed): (Vec<Link>, usize) = match settings.method {
        Match::Uv => {
            let (links, missed) = uv::bind(cpu, base, bound, settings.uv_tolerance as f32)?;
            let (found, links) = (links.len(), twins::follow_fronts(bound.mesh, links, false));
            let missed = missed.saturating_sub(links.len() - found);
            (links, missed)
        }
        Match::Position => {
            let links = position::bind(cpu, base.mesh, bound.mesh, settings)?;
            let links = twins::follow_fronts(bound.mesh, links, true);
            let missed = count - links.len();
            (links, missed)
        }
        Match::Topology => copies(reorder::correspond(bound, base)?.vertices),
        Match::Order if base.mesh.topology.fingerprint() == bound.mesh.topology.fingerprint() => {
            copies((0..count as u32).collect())
        }
        Match::Order => return Err(ReorderError::Connectivity.into()),
    };
    Ok(Recipe::new(settings, &base.mesh.topology, &bound.mesh.topology).encode(missed, &links))
}
