//! What a generated solver is like: its method, its bug, and the options that are drawn from a
//! seed.

use super::curve::CurveKind;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    Euler,
    SemiImplicit,
    Verlet,
    Rk4,
    SpeedFromHeight,
    /// Runge-Kutta, with steps that shorten in a bend.
    Adaptive,
    /// Semi-implicit Euler, with frames that vary and now and then stall.
    GameLoop,
}

impl Method {
    pub const ALL: [Self; 7] = {
        use Method::*;
        [Euler, SemiImplicit, Verlet, Rk4, SpeedFromHeight, Adaptive, GameLoop]
    };

    /// The name that a correct audit gives the method.
    pub fn name(self) -> &'static str {
        match self {
            Self::Euler => "explicit_euler",
            Self::SemiImplicit | Self::GameLoop => "semi_implicit_euler",
            Self::Verlet => "velocity_verlet",
            Self::Rk4 | Self::Adaptive => "runge_kutta",
            Self::SpeedFromHeight => "speed_from_height",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bug {
    CarryLost,
    CarryDoubled,
    SpeedReset,
    SpeedStale,
    DroppedStep,
    DoubledStep,
    Clamp,
    FrictionSign,
    /// Gravity is 2% too strong above some speed.
    GravityBranch,
    ParameterAsLength,
    /// The same, with a speed in metres a frame.
    ParameterAsLengthPerFrame,
    ScalarGForce,
    TangentForSine,
    GravityTimesDistance,
    GravityReversed,
    /// The slope is read up to 2 m behind the car.
    StaleSlope,
    /// A car that should roll back stays where it stopped.
    NoRollBack,
    /// The speed grows by 0.5% a second.
    EnergyGain,
    GravityOfTen,
    GravityTwice,
    DragWithoutDt,
}

impl Bug {
    pub const ALL: [Self; 21] = {
        use Bug::*;
        [
            CarryLost,
            CarryDoubled,
            SpeedReset,
            SpeedStale,
            DroppedStep,
            DoubledStep,
            Clamp,
            FrictionSign,
            GravityBranch,
            ParameterAsLength,
            ParameterAsLengthPerFrame,
            ScalarGForce,
            TangentForSine,
            GravityTimesDistance,
            GravityReversed,
            StaleSlope,
            NoRollBack,
            EnergyGain,
            GravityOfTen,
            GravityTwice,
            DragWithoutDt,
        ]
    };

    /// A speed that comes from the height uses no slope, and cannot roll back.
    pub fn applies_to(self, method: Method) -> bool {
        use Bug::*;
        let needs_a_force = [
            FrictionSign,
            GravityBranch,
            TangentForSine,
            GravityTimesDistance,
            GravityReversed,
            StaleSlope,
            NoRollBack,
            EnergyGain,
        ];
        method != Method::SpeedFromHeight || !needs_a_force.contains(&self)
    }
}

/// A way in which a healthy solver differs from a point in metres on a smooth curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Plain,
    FeetWithZUp,
    Centimetres,
    /// Forty pixels to a metre, with y down.
    Canvas,
    /// A model a hundredth the size, under a hundredth of the gravity.
    Miniature,
    KilometresAnHour,
    SpeedPerFrame,
    ThreeDecimals,
    Brake,
    /// The speed is multiplied by a little under 1 at every step.
    Damped,
    /// Four steps to a row.
    Substeps,
    SharpCorners,
    /// A motor of constant power.
    Powered,
    /// The printed position is a metre above the centre of mass.
    Offset,
}

impl Style {
    pub const OTHERS: [Self; 13] = {
        use Style::*;
        [
            FeetWithZUp,
            Centimetres,
            Canvas,
            Miniature,
            KilometresAnHour,
            SpeedPerFrame,
            ThreeDecimals,
            Brake,
            Damped,
            Substeps,
            SharpCorners,
            Powered,
            Offset,
        ]
    };
}

/// How a solver's state represents its position along the curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PositionForm {
    ArcLength,
    Parameter,
    /// A point that goes straight on and is then projected onto the curve, as in a physics engine.
    Projected,
}

#[derive(Clone, Copy, Debug)]
pub struct Case {
    pub seed: u64,
    pub method: Method,
    pub bug: Option<Bug>,
    pub style: Style,
    pub form: PositionForm,
    pub curve: CurveKind,
    pub dt: f64,
    pub friction: f64,
    /// Friction multiplies the load, and not the weight.
    pub is_friction_by_load: bool,
    pub drag: f64,
    pub rolls_back: bool,
    pub is_f32: bool,
    /// The decimals that are printed, or `None` for all.
    pub decimals: Option<usize>,
    pub prints_u: bool,
}

impl Case {
    pub fn random(seed: u64, method: Method, bug: Option<Bug>, style: Style) -> Self {
        let bug_number = bug.map_or(0, |bug| bug as u64 + 1);
        let seed = ((seed * 10 + method as u64) * 100 + bug_number) * 100 + style as u64;
        let mut random = fastrand::Rng::with_seed(seed);
        let has_any_bug = |wanted: &[Bug]| bug.is_some_and(|bug| wanted.contains(&bug));

        let curves =
            [CurveKind::CatmullRom, CurveKind::CatmullRom, CurveKind::BSpline, CurveKind::Table];
        let curve = if style == Style::SharpCorners {
            CurveKind::Polyline
        } else {
            curves[random.usize(..4)]
        };
        let may_project = matches!(method, Method::Euler | Method::SemiImplicit | Method::GameLoop);
        let form = [PositionForm::ArcLength, PositionForm::Parameter, PositionForm::Projected]
            [random.usize(..2 + usize::from(may_project))];
        let needs_arc_length = matches!(curve, CurveKind::Table | CurveKind::Polyline)
            || has_any_bug(&[Bug::ParameterAsLength, Bug::ParameterAsLengthPerFrame]);
        let has_friction = random.bool() || has_any_bug(&[Bug::FrictionSign, Bug::DragWithoutDt]);
        let resistance_factor = f64::from(has_friction && style != Style::Damped);
        let drag =
            if has_any_bug(&[Bug::DragWithoutDt]) { 2e-5 } else { 1e-4 + 4e-4 * random.f64() };
        let rolls_back = random.u8(..4) == 0 || has_any_bug(&[Bug::FrictionSign, Bug::NoRollBack]);
        let decimals =
            if style == Style::ThreeDecimals { Some(3) } else { random.bool().then_some(6) };
        Self {
            seed,
            method,
            bug,
            style,
            form: if needs_arc_length { PositionForm::ArcLength } else { form },
            curve,
            dt: [1.0 / 30.0, 1.0 / 60.0, 0.01, 0.005][random.usize(..4)],
            friction: resistance_factor * (0.01 + 0.02 * random.f64()),
            is_friction_by_load: random.bool(),
            drag: resistance_factor * drag,
            rolls_back: rolls_back && method != Method::SpeedFromHeight,
            is_f32: random.bool(),
            decimals,
            prints_u: random.bool(),
        }
    }

    pub fn has_bug(&self, bug: Bug) -> bool {
        self.bug == Some(bug)
    }
}
