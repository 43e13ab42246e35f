//! The inspector. A key becomes an action (`input`), which changes the `state`, which the `panes`
//! show with the tools in `draw`. Only `terminal` knows that there is a real terminal.

mod draw;
mod input;
mod panes;
mod state;
mod terminal;
#[cfg(test)]
mod tests;

pub use state::LiveOptions;
pub use terminal::{InspectorOptions, is_colour_disabled, run_inspector};
