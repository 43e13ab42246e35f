//! What a whole run comes to, in constant memory.
//!
//! An `analysis` watches the ticks go by, and gathers the `figures` of the ride and of its `seats`.
//! `overview` and `energy_verdict` put those in words, and `advice` tries what would mend a bad end.

pub mod analysis;
mod energy_verdict;
pub mod figures;
mod overview;
pub mod seats;
