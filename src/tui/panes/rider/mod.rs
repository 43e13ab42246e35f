//! The Rider view's panes: what the seat sees, and what it feels.

pub mod ahead;
pub mod gauges;
mod perspective;
