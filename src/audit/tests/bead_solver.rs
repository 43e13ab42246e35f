//! Small solvers of a bead on a wire, healthy and broken. They share nothing with our own.

use std::fmt::Write;

pub const G: f64 = 9.81;
/// The wire is in segments of this many metres of x, and has this many.
const SEGMENT_WIDTH: f64 = 30.0;
const SEGMENT_COUNT: f64 = 7.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BeadMethod {
    Explicit,
    SemiImplicit,
    MoveFirst,
    Height,
    Verlet,
    Heun,
    Rk4,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum InjectedBug {
    None,
    CarryLost,
    SpeedReset,
    SpeedStale,
    Dropped,
    Doubled,
    Clamp,
    FrictionSign,
    ParameterAsLength,
    ScalarForce,
    TanForSine,
    FrictionBySlope,
    DragSign,
    /// `Incline` and `Damped` are not bugs, but other laws of friction.
    Incline,
    Damped,
    /// Not a bug either: a lift at the start, and a brake in the fifth segment.
    Zones,
}

#[derive(Clone, Copy, Debug)]
pub struct BeadSolver {
    pub method: BeadMethod,
    pub bug: InjectedBug,
    pub dt: f64,
    pub friction: f64,
    pub drag: f64,
    pub decimals: usize,
    /// The last hill is too high, so the bead rolls back.
    pub rolls_back: bool,
}

impl BeadSolver {
    pub fn new(method: BeadMethod, bug: InjectedBug) -> Self {
        let rolls_back = bug == InjectedBug::FrictionSign;
        Self { method, bug, dt: 1.0 / 60.0, friction: 0.02, drag: 3e-4, decimals: 9, rolls_back }
    }

    /// The wire's height at `x`, and its first two derivatives.
    fn wire_height_and_derivatives(&self, x: f64) -> [f64; 3] {
        let bowl = if self.rolls_back { 1.5e-3 } else { 0.0 };
        let (sin, cos) = (x / 14.0).sin_cos();
        [
            30.0 - 0.15 * x + 7.0 * cos + bowl * x * x,
            -0.15 - 0.5 * sin + 2.0 * bowl * x,
            -cos / 28.0 + 2.0 * bowl,
        ]
    }

    /// The rates of change of `x` and of the speed.
    fn state_derivatives(&self, [x, v]: [f64; 2]) -> [f64; 2] {
        let slope = self.wire_height_and_derivatives(x)[1];
        let ds_dx = slope.hypot(1.0);
        let is_braked = self.bug == InjectedBug::Zones && (120.0..150.0).contains(&x);
        let assumed_ds_dx = if self.bug == InjectedBug::ParameterAsLength { 1.08 } else { ds_dx };
        let sine = if self.bug == InjectedBug::TanForSine { slope } else { slope / ds_dx };
        let drag = self.drag * v * v.abs();
        let resistance = match self.bug {
            InjectedBug::FrictionBySlope => self.friction * G * slope.signum() + drag,
            InjectedBug::DragSign => self.friction * G - drag,
            InjectedBug::Incline => self.friction * G / ds_dx + drag,
            InjectedBug::Damped => self.friction * v + drag,
            _ => self.resistance(v),
        };
        [v / assumed_ds_dx, -G * sine - resistance - 3.0 * f64::from(is_braked)]
    }

    fn resistance(&self, v: f64) -> f64 {
        let friction_sign = if self.bug == InjectedBug::FrictionSign { 1.0 } else { v.signum() };
        friction_sign * self.friction * G + self.drag * v * v.abs()
    }

    /// The `x` that is `metres` of wire on from another, by many small steps.
    fn advance_along_wire(&self, x: f64, metres: f64) -> f64 {
        let rate = |x: f64| self.state_derivatives([x, metres / 8.0])[0];
        (0..8).fold(x, |x, _| x + rate(x + 0.5 * rate(x)))
    }

    fn step(&self, [x, v]: [f64; 2]) -> [f64; 2] {
        let dt = self.dt;
        let accel = |x: f64, v: f64| self.state_derivatives([x, v])[1];
        let a = accel(x, v);
        let coasted = self.advance_along_wire(x, v * dt);
        let verlet = self.advance_along_wire(x, (v + 0.5 * a * dt) * dt);
        match self.method {
            BeadMethod::Explicit => [coasted, v + a * dt],
            BeadMethod::SemiImplicit => [self.advance_along_wire(x, (v + a * dt) * dt), v + a * dt],
            BeadMethod::MoveFirst => [coasted, v + accel(coasted, v) * dt],
            BeadMethod::Height => {
                let gain = G
                    * (self.wire_height_and_derivatives(x)[0]
                        - self.wire_height_and_derivatives(coasted)[0])
                    - self.resistance(v) * v * dt;
                [coasted, (v * v + 2.0 * gain).sqrt()]
            }
            BeadMethod::Verlet => [verlet, v + 0.5 * (a + accel(verlet, v + a * dt)) * dt],
            BeadMethod::Heun => [verlet, v + 0.5 * (a + accel(coasted, v + a * dt)) * dt],
            BeadMethod::Rk4 => {
                let after =
                    |k: [f64; 2], share: f64| [x + share * dt * k[0], v + share * dt * k[1]];
                let k1 = self.state_derivatives([x, v]);
                let k2 = self.state_derivatives(after(k1, 0.5));
                let k3 = self.state_derivatives(after(k2, 0.5));
                let k4 = self.state_derivatives(after(k3, 1.0));
                after([0, 1].map(|i| k1[i] + 2.0 * (k2[i] + k3[i]) + k4[i]), 1.0 / 6.0)
            }
        }
    }

    /// The state after a step with the injected bug, or `None` if the bug does not alter this step.
    fn step_with_bug(&self, tick: u64, [x, v]: [f64; 2]) -> Option<[f64; 2]> {
        let [to, speed] = self.step([x, v]);
        let joint = (to / SEGMENT_WIDTH).floor() * SEGMENT_WIDTH;
        let is_at_joint = joint > x;
        match self.bug {
            InjectedBug::CarryLost if is_at_joint => Some([joint, speed]),
            InjectedBug::SpeedReset if is_at_joint && joint == 2.0 * SEGMENT_WIDTH => {
                Some([to, 5.0])
            }
            InjectedBug::SpeedStale if is_at_joint && joint == SEGMENT_WIDTH => Some([to, v]),
            InjectedBug::Dropped if tick == 300 => Some([x, v]),
            InjectedBug::Doubled if tick == 300 => Some(self.step([to, speed])),
            InjectedBug::Clamp if speed > 22.0 => Some([to, 22.0]),
            InjectedBug::FrictionSign if speed < 0.0 => Some([to, speed]),
            InjectedBug::Zones if x < 10.0 => Some([self.advance_along_wire(x, v * self.dt), v]),
            _ => None,
        }
    }

    /// The trace, and the ticks that the bug altered.
    pub fn trace_csv(&self) -> (String, Vec<u64>) {
        self.trace_csv_for(25.0)
    }

    /// The trace and the altered ticks for this many seconds, or to the end of the wire.
    pub fn trace_csv_for(&self, seconds: f64) -> (String, Vec<u64>) {
        let mut text = String::from("t,x,y,z,speed,g_total,u\n");
        let mut altered = Vec::new();
        let mut state = [0.0, 5.0];
        for tick in 0..(seconds / self.dt) as u64 {
            let [x, v]: [f64; 2] = state;
            if !(0.0..SEGMENT_COUNT * SEGMENT_WIDTH).contains(&x) {
                break;
            }
            let [y, slope, second_derivative] = self.wire_height_and_derivatives(x);
            let ds_dx = slope.hypot(1.0);
            let centripetal_g = v * v * second_derivative / ds_dx.powi(3) / G;
            let g_total = if self.bug == InjectedBug::ScalarForce {
                centripetal_g.abs() + 1.0
            } else {
                centripetal_g + 1.0 / ds_dx
            };
            let row = [tick as f64 * self.dt, x, y, 0.0, v.abs(), g_total.abs(), x / SEGMENT_WIDTH];
            writeln!(text, "{}", row.map(|cell| format!("{cell:.*}", self.decimals)).join(","))
                .unwrap();

            let broken = self.step_with_bug(tick + 1, state);
            altered.extend(broken.map(|_| tick + 1));
            state = broken.unwrap_or_else(|| self.step(state));
        }
        (text, altered)
    }
}
