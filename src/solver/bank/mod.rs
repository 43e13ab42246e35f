//! The banking rules: each gives the normal that the choice stage should aim for.
//!
//! To add one, write a file like `instant.rs` that implements [`BankRule`], and give it a line in
//! the table below. `--bank`, `:set bank` and the track file then accept its name.

mod authored;
mod auto;
mod blend;
mod instant;
mod rule;

use super::{Float, Start};
pub use authored::authored_pose;
pub use rule::{Carried, Roll, Rule, Target, ideal_normal};

macro_rules! banks {
    ($($(#[$doc:meta])* $variant:ident $name:literal = $rule:path;)*) => {
        /// How the car chooses its bank.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Bank {
            $($(#[$doc])* $variant,)*
        }

        impl Bank {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),*];
            pub(crate) const NAMES: &[&str] = &[$($name),*];

            fn rule<T: Float>(self) -> &'static dyn Rule<T> {
                match self {
                    $(Self::$variant => &$rule,)*
                }
            }
        }
    };
}

banks! {
    /// Follow the ideal normal a moment ahead, with bounded roll.
    Auto "auto" = auto::Auto;
    /// Take the reachable normal nearest the ideal one. It shakes, and worse at a smaller `dt`.
    Instant "instant" = instant::Instant;
    /// Follow the curve's own up vectors, or its twist-free frame if it has none.
    Authored "authored" = authored::Authored;
    /// Blend the ideal normal with the present one: see
    /// [`with_blend`](crate::PhysicsStateV3::with_blend).
    Blend "blend" = blend::Blend;
}

impl Bank {
    /// What this bank aims for in one sub-step.
    pub(super) fn target<T: Float>(self, start: &Start<T>) -> Target<'static, T> {
        let rule = self.rule();
        Target { rule, roll: rule.roll(start) }
    }
}
