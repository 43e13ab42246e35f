//! The Step view, which explains one [`StepDetail`](crate::ride::StepDetail).
//!
//! | Files | What they hold |
//! |---|---|
//! | `questions` | The layout of the three questions, each with its answer and its stages |
//! | `reach`, `ring` | Where could the car go? The answer, and its picture |
//! | `choice`, `rolls` | Which candidate did it take, and why? The answer, and its picture |
//! | `energy` | Where did the energy go? |
//! | `stage` | Each stage's own numbers |
//! | `variables` | The state before and after |
//! | `trace_comparison` | The pane that replaces all of these for a trace of another method |

mod choice;
mod energy;
pub mod questions;
mod reach;
mod ring;
mod rolls;
mod stage;
pub mod trace_comparison;
pub mod variables;

use ratatui::style::Style;

use crate::text::format_compact;

/// Text that has yet to be wrapped.
type StyledParagraph = (String, Style);

/// Formats the magnitude of an angle in degrees.
fn format_degrees(radians: f64) -> String {
    format!("{}°", format_compact(radians.abs().to_degrees(), 3))
}

/// The direction of a roll. A positive roll takes the rider's right side down.
fn roll_direction_name(roll: f64) -> &'static str {
    if roll < 0.0 { "left" } else { "right" }
}

fn format_joules(energy: f64) -> String {
    format!("{} J", format_compact(energy, 4))
}
