//! Character rigging deformers and constraints, as nodes that run in any host.
//!
//! This crate knows neither Maya nor files. Each layer uses only those before it:
//! [`geometry`], the algorithms in [`deform`] and [`solve`], the model of a [`node`], and the [`nodes`].
//!
//! ```
//! use ferrig::geometry::primitives;
//! use ferrig::node::MemoryNode;
//!
//! let mut node = MemoryNode::new("ferrigCollision")?;
//! node.set("collider[0].colliderMesh", primitives::sphere(1.0, 32, 16))?;
//! let dented = node.deform(&primitives::plane(4.0, 4.0, 20, 20));
//! assert!(dented.points.iter().any(|point| point.y < -0.99));
//! # Ok::<(), ferrig::node::PathError>(())
//! ```

mod cpu;
pub mod deform;
pub mod geometry;
pub mod node;
pub mod nodes;
pub mod solve;
mod vectors;

pub use cpu::Cpu;
pub use glam;
