//! The banking rules: each gives the normal that the choice stage should aim for.
//!
//! To add one, write a file like `instant.rs` that implements [`BankRule`], and give it a line in
//! the table below. `--bank`, `:set bank` and the track file then accept its name.

mod authored;
mod auto;
mod blend;
mod instant;
mod rule;

use super::{Float, SubStepStart};
pub use authored::authored_pose;
pub use rule::{BankRule, BankTarget, RollRateSource, TwistFreeBank, ideal_normal};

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

            fn rule<T: Float>(self) -> &'static dyn BankRule<T> {
                match self {
                    $(Self::$variant => &$rule,)*
                }
            }
        }
    };
}

banks! {
    /// Follow the ideal normal a moment ahead, with bounded roll.
    Auto "auto" = auto::AutoBank;
    /// Take the reachable normal nearest the ideal one. It shakes, and worse at a smaller `dt`.
    Instant "instant" = instant::InstantBank;
    /// Follow the curve's own up vectors, or its twist-free frame if it has none.
    Authored "authored" = authored::AuthoredBank;
    /// Blend the ideal normal with the present one: see
    /// [`with_blend`](crate::PhysicsStateV3::with_blend).
    Blend "blend" = blend::BlendBank;
}

impl Bank {
    /// What this bank aims for in one sub-step.
    pub(super) fn target_for_step<T: Float>(
        self,
        start: &SubStepStart<T>,
    ) -> BankTarget<'static, T> {
        let rule = self.rule();
        BankTarget { rule, roll: rule.roll_rate_source(start) }
    }
}
