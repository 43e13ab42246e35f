//! The update rules that are known, and the signature that each leaves in a trace.
//!
//! A step takes the speed from `v₀` to `v₁`, and the car `ds` along a path whose mean slope is
//! `S = Δy/ds`. The slope is `S ∓ ΔT_y/2` at its two ends. Every method here obeys
//!
//! ```text
//! Δv/dt = −g·S* − friction − drag        ds = v̄·dt + (θ − ½)·Δv·dt + β·Δa·dt²
//! ```
//!
//! with a slope `S*`, a `θ` and a `β` of its own, where `Δa = −g·ΔT_y`.

use super::step::TraceStep;

/// A method of integration, as far as a trace can show it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Integrator {
    V3,
    Verlet,
    ExplicitEuler,
    SemiImplicitEuler,
    VelocityVerlet,
    RungeKutta,
    SpeedFromHeight,
    /// Only the method's order can be identified.
    FirstOrder,
    SecondOrder,
}

impl Integrator {
    /// The integrator's name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::V3 => "v3",
            Self::Verlet => "verlet",
            Self::ExplicitEuler => "explicit_euler",
            Self::SemiImplicitEuler => "semi_implicit_euler",
            Self::VelocityVerlet => "velocity_verlet",
            Self::RungeKutta => "runge_kutta",
            Self::SpeedFromHeight => "speed_from_height",
            Self::FirstOrder => "first_order",
            Self::SecondOrder => "second_order",
        }
    }

    /// The power of `dt` that the error is proportional to, where the name alone determines it.
    #[cfg(feature = "cli")]
    pub fn order(self) -> Option<u8> {
        match self {
            Self::RungeKutta | Self::SecondOrder => None,
            Self::Verlet | Self::VelocityVerlet => Some(2),
            _ => Some(1),
        }
    }
}

/// Where a method takes the forces that change its speed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SpeedRule {
    /// At both ends of the step, or between them: `S* = S`.
    Mean,
    /// Where the step begins: `S* = S − ΔT_y/2`.
    Start,
    /// Where the step begins, after which a velocity that went straight on is projected onto the
    /// new tangent. The projection keeps `cos b ≈ 1 − b²/2` of the speed.
    Projected,
    /// Where the step ends: `S* = S + ΔT_y/2`.
    End,
    /// The forces of the step's end, on a projected velocity, as in a physics engine's joint.
    ProjectedAtEnd,
    /// In `n` sub-steps to a row, each with the forces of one of its ends. Each errs by `1/n²` of
    /// what one long step would, so together `S* = S + lead·ΔT_y/2`, with a `lead` of `∓1/n`.
    Substeps { lead: f64 },
    /// By the work-energy theorem, as in the true motion: `v̄·Δv = −g·Δy − R̄·ds`, where `R̄` is
    /// the mean resistance. Over a long step that is closer than any one slope.
    Work,
    /// The speed comes from the height: `v̄·Δv = −g·Δy`, so `S* = Δy/(v̄·dt)`.
    Energy,
    /// From the height that the car had before it moved, so with the `Δy` of the step before.
    EarlierEnergy,
    /// From the height, less the `½·g²·dt²` that `v3` loses: see `solver/free_fall.rs`.
    V3,
}

impl SpeedRule {
    /// The rules that have no parameter of their own to fit.
    pub const FIXED: [Self; 9] = [
        Self::Mean,
        Self::Work,
        Self::Start,
        Self::Projected,
        Self::End,
        Self::ProjectedAtEnd,
        Self::Energy,
        Self::EarlierEnergy,
        Self::V3,
    ];

    /// The slope `S*` at which this rule takes gravity.
    pub fn effective_slope(self, step: &TraceStep) -> f64 {
        match self {
            Self::Mean => step.slope,
            Self::Start | Self::Projected => step.slope - 0.5 * step.slope_change(),
            Self::End | Self::ProjectedAtEnd => step.slope + 0.5 * step.slope_change(),
            Self::Substeps { lead } => step.slope + 0.5 * lead * step.slope_change(),
            Self::Work | Self::Energy | Self::V3 => step.height_gain() / step.nominal_distance(),
            Self::EarlierEnergy => step.previous_height_gain / step.nominal_distance(),
        }
    }

    /// What friction or drag takes, m/s², given its size at the start and at the end of the step.
    pub fn effective_resistance(self, step: &TraceStep, [start, end]: [f64; 2]) -> f64 {
        match self {
            Self::Mean => 0.5 * (start + end),
            Self::Start | Self::Projected | Self::V3 => start,
            Self::End | Self::ProjectedAtEnd => end,
            Self::Substeps { lead } => 0.5 * (start + end + lead * (end - start)),
            Self::Work => 0.5 * (start + end) * step.distance / step.nominal_distance(),
            // The resistance's work over v₀·dt is subtracted from the energy.
            Self::Energy | Self::EarlierEnergy => start * step.from.speed / step.mean_speed(),
        }
    }

    /// The deceleration that the rule itself causes, with no force to account for it, m/s².
    pub fn numerical_deceleration(self, step: &TraceStep, gravity: f64) -> f64 {
        match self {
            Self::Projected | Self::ProjectedAtEnd => {
                0.5 * step.mean_speed() * step.bend.powi(2) / step.dt
            }
            Self::V3 => 0.5 * gravity.powi(2) * step.dt / (step.mean_speed() * step.tick_count()),
            _ => 0.0,
        }
    }

    /// The fraction of a first-order error in the distance that a method with this rule may have.
    pub fn first_order_error_share(self) -> f64 {
        if matches!(self, Self::Mean | Self::Work) { 0.25 } else { 1.0 }
    }

    /// Whether a second-order method can have this rule.
    pub fn is_centred(self) -> bool {
        matches!(self, Self::Mean | Self::Work | Self::Energy)
    }
}

pub struct IntegratorSignature {
    pub integrator: Integrator,
    pub speed_rules: &'static [SpeedRule],
    pub theta: f64,
    /// Only a method of second order has a `β` and a `γ` that its other errors do not swamp.
    pub beta: Option<f64>,
    /// `Δv/dt` gains `γ·a·Δa·dt/v̄`, where a force is taken at a place that was only predicted.
    pub gamma: Option<f64>,
}

/// The `β` of the true motion, which is the trapezoid rule's own error.
pub const EXACT_BETA: f64 = -1.0 / 12.0;

/// The signatures of the known methods. To recognise another method, add its row.
pub const SIGNATURES: &[IntegratorSignature] = {
    use Integrator::*;
    use SpeedRule::{EarlierEnergy, End, Energy, Mean, Projected, ProjectedAtEnd, Start, Work};
    const fn first_order(
        integrator: Integrator,
        speed_rules: &'static [SpeedRule],
        theta: f64,
    ) -> IntegratorSignature {
        IntegratorSignature { integrator, speed_rules, theta, beta: None, gamma: None }
    }
    const fn second_order(
        integrator: Integrator,
        beta: f64,
        gamma: Option<f64>,
    ) -> IntegratorSignature {
        IntegratorSignature {
            integrator,
            speed_rules: &[Mean, Work, Energy],
            theta: 0.5,
            beta: Some(beta),
            gamma,
        }
    }
    &[
        // s₁ = s₀ + v₀·dt and v₁ = v₀ + a₀·dt. As v₀ = v̄ − Δv/2, θ is 0.
        first_order(ExplicitEuler, &[Start, Projected], 0.0),
        // v₁ = v₀ + a₀·dt, and then s₁ = s₀ + v₁·dt. As v₁ = v̄ + Δv/2, θ is 1.
        first_order(SemiImplicitEuler, &[Start, Projected], 1.0),
        // The other way round: s₁ = s₀ + v₀·dt, and then v₁ = v₀ + a₁·dt.
        first_order(SemiImplicitEuler, &[End, ProjectedAtEnd], 0.0),
        // s₁ = s₀ + v₀·dt, and then v₁ = √(2·(E − g·y₁)).
        first_order(SpeedFromHeight, &[Energy], 0.0),
        // The other way round: v₁ = √(2·(E − g·y₀)), and then s₁ = s₀ + v₁·dt.
        first_order(SpeedFromHeight, &[EarlierEnergy], 1.0),
        // Where rounding hides the sphere, v3 moves as semi-implicit Euler does, so only the order
        // can be told.
        first_order(FirstOrder, &[SpeedRule::V3], 1.0),
        // ds = v₀·dt + a₀·dt²/2 and Δv = (a₀ + a₁)·dt/2, so ds − v̄·dt = −Δa·dt²/4.
        second_order(VelocityVerlet, -0.25, Some(0.0)),
        // Heun's and the midpoint method move the same way, but take a₁ where s₀ + v₀·dt puts the
        // car. That is a·dt²/2 short, on half of Δv, and a changes by Δa/(v̄·dt) a metre. With
        // friction or drag our `verlet` leaves the same signature, so only the order can be told.
        second_order(SecondOrder, -0.25, Some(-0.25)),
        // A higher order leaves the trapezoid rule's own error: ds − v̄·dt = −v″·dt³/12.
        second_order(RungeKutta, EXACT_BETA, None),
    ]
};
