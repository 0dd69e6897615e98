//! The numerics of yure. Every model is a linear linear system plus one-dimensional springs:
//! `M u'' + C u' + K u + Bᵀ f(B u) = -M ι a_g`, advanced with one run in each vector lane.

pub mod batch;
mod chain;
pub mod drive;
mod error;
pub mod frequencies;
pub mod lanes;
mod laws;
mod link;
mod memory;
mod mesh;
pub mod model;
mod newmark;
mod newton;
pub mod param;
pub mod spectrum;
mod system;
pub mod threads;

pub use error::Error;
