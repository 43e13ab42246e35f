//! A point on a curve, stepped by one method, with at most one bug.

use super::case::{Bug, Case, Method, PositionForm, Style};
use super::curve::{Curve, Vec3};

pub const GRAVITY: f64 = 9.81;
const INITIAL_SPEED: f64 = 5.0;
const MAX_SECONDS: f64 = 30.0;
/// The speed at which the bugs that depend on one set in, m/s. Every ride is faster somewhere.
const BUG_ONSET_SPEED: f64 = 18.0;

/// The place, as `s` or as `u`, and the signed speed.
type State = [f64; 2];

#[derive(Default)]
pub struct Trace {
    pub text: String,
    /// The ticks that the bug altered. There are none if it is everywhere.
    pub altered_ticks: Vec<u64>,
    /// The track file that the solver's author would write.
    pub track: String,
}

struct Solver {
    case: Case,
    curve: Curve,
    gravity: f64,
    /// The energy that a speed from height is worked out from, J/kg.
    energy: f64,
}

impl Case {
    pub fn generate_trace(&self) -> Trace {
        let mut random = fastrand::Rng::with_seed(self.seed + 1);
        let curve = Curve::random(&mut random, self.curve, self.rolls_back);
        let gravity = match self.bug {
            Some(Bug::GravityOfTen) => 10.0,
            Some(Bug::GravityTwice) => 2.0 * GRAVITY,
            _ => GRAVITY,
        };
        let energy =
            0.5 * INITIAL_SPEED.powi(2) + gravity * curve.position_and_derivatives(0.0)[0].y;
        Solver { case: *self, curve, gravity, energy }.generate_trace(&mut random)
    }
}

impl Solver {
    fn generate_trace(mut self, random: &mut fastrand::Rng) -> Trace {
        let case = self.case;
        let mut text = String::from(if case.prints_u {
            "t,x,y,z,speed,g_total,u\n"
        } else {
            "t,x,y,z,speed,g_total\n"
        });
        let mut altered_ticks = Vec::new();
        let bug_time = 2.0 + 4.0 * random.f64();
        // With gravity reversed, the car needs more speed to get anywhere.
        let mut state =
            [0.0, if case.has_bug(Bug::GravityReversed) { 30.0 } else { INITIAL_SPEED }];
        let mut t = 0.0;
        for tick in 1.. {
            text += &self.format_row(t, state);
            let dt = self.next_dt(state, random);
            let steps = if case.style == Style::Substeps { 4 } else { 1 };
            let correct =
                (0..steps).fold(state, |state, _| self.step(state, dt / f64::from(steps)));
            let has_stopped = case.method == Method::SpeedFromHeight && correct[1] == 0.0;
            if !self.curve.contains_u(self.u(correct[0])) || t > MAX_SECONDS || has_stopped {
                break;
            }
            let broken =
                self.broken_step(state, correct, dt, t >= bug_time && altered_ticks.is_empty());
            altered_ticks.extend(broken.map(|_| tick));
            state = broken.unwrap_or(correct);
            t += dt;
        }
        let points: Vec<[f64; 3]> = self.curve.points.iter().map(|point| (*point).into()).collect();
        Trace { text, altered_ticks, track: format!("{{\"points\": {points:?}}}") }
    }

    fn next_dt(&self, [place, speed]: State, random: &mut fastrand::Rng) -> f64 {
        let stall = if random.u8(..100) == 0 { 3.0 } else { 1.0 };
        let turning = self.curve.curvature(self.u(place)).norm() * speed.abs();
        match self.case.method {
            Method::GameLoop => self.case.dt * (0.7 + 0.6 * random.f64()) * stall,
            Method::Adaptive => 0.1 / (1.0 + 2.0 * turning),
            _ => self.case.dt,
        }
    }

    /// The state that the bug leaves in place of the `correct` one, if it alters this step.
    /// A bug that strikes once does so when it `is_due`.
    fn broken_step(&mut self, from: State, correct: State, dt: f64, is_due: bool) -> Option<State> {
        let [place, speed] = correct;
        let segments = [from[0], place].map(|place| self.u(place) as usize);
        let joint = segments[0].max(segments[1]);
        let is_at_joint = segments[0] != segments[1];
        let edge = if self.case.form == PositionForm::ArcLength {
            self.curve.segment_start(joint)
        } else {
            joint as f64
        };
        match self.case.bug? {
            Bug::CarryLost if is_at_joint => Some([edge * (1.0 + 3e-7 * speed.signum()), speed]),
            Bug::CarryDoubled if is_at_joint => Some([2.0 * place - edge, speed]),
            Bug::SpeedStale if is_at_joint => Some([place, from[1]]),
            Bug::SpeedReset if is_due => Some([place, INITIAL_SPEED]),
            Bug::DroppedStep if is_due => Some(from),
            Bug::DoubledStep if is_due => Some(self.step(correct, dt)),
            Bug::Clamp if speed.abs() > BUG_ONSET_SPEED => {
                Some([place, BUG_ONSET_SPEED.copysign(speed)])
            }
            Bug::NoRollBack if speed < 0.0 => Some([from[0], 0.0]),
            Bug::FrictionSign if speed < 0.0 => Some(correct),
            Bug::GravityBranch if from[1].abs().max(speed.abs()) > BUG_ONSET_SPEED => Some(correct),
            _ => None,
        }
    }

    fn round(&self, value: f64) -> f64 {
        if self.case.is_f32 { f64::from(value as f32) } else { value }
    }

    fn u(&self, place: f64) -> f64 {
        match (self.case.form, self.case.bug) {
            (_, Some(Bug::ParameterAsLength | Bug::ParameterAsLengthPerFrame)) => {
                self.curve.u_if_uniform(place)
            }
            (PositionForm::ArcLength, _) => self.curve.u_at(place),
            _ => place,
        }
    }

    /// The track's push on the car, m/s².
    fn load(&self, [place, speed]: State) -> Vec3 {
        let u = self.u(place);
        let tangent = self.curve.tangent(u);
        self.curve.curvature(u) * speed * speed + (Vec3::y() - tangent * tangent.y) * self.gravity
    }

    /// What slows the car, m/s².
    fn resistance(&self, state: State) -> f64 {
        let Case { friction, drag, is_friction_by_load, .. } = self.case;
        let [place, speed] = state;
        let friction_sign = if self.case.has_bug(Bug::FrictionSign) { 1.0 } else { speed.signum() };
        let normal_force = if is_friction_by_load { self.load(state).norm() } else { self.gravity };
        let drag = if self.case.has_bug(Bug::DragWithoutDt) { drag / self.case.dt } else { drag };
        let other = match self.case.style {
            Style::Brake if (3.2..3.7).contains(&self.u(place)) => 3.0 * speed.signum(),
            Style::Damped => 0.02 * speed,
            Style::Powered => -15.0 / speed.abs().max(INITIAL_SPEED),
            _ if self.case.has_bug(Bug::EnergyGain) => -0.005 * speed,
            _ => 0.0,
        };
        friction_sign * friction * normal_force + drag * speed * speed.abs() + other
    }

    fn acceleration(&self, state: State) -> f64 {
        let [place, speed] = state;
        let u = self.u(place);
        let sine = self.curve.tangent(u).y;
        let slope = match self.case.bug {
            Some(Bug::GravityBranch) if speed.abs() > BUG_ONSET_SPEED => 1.02 * sine,
            Some(Bug::TangentForSine) => sine / (1.0 - sine * sine).sqrt(),
            Some(Bug::GravityTimesDistance) => 0.05 * sine * speed.abs(),
            Some(Bug::GravityReversed) => -sine,
            Some(Bug::StaleSlope) => self.curve.tangent((15.0 * u).floor() / 15.0).y,
            _ => sine,
        };
        self.round(-self.gravity * slope - self.resistance(state))
    }

    /// The rate of change of the place.
    fn place_rate(&self, [place, speed]: State) -> f64 {
        if self.case.form == PositionForm::ArcLength {
            speed
        } else {
            speed / self.curve.parametric_speed(place)
        }
    }

    /// The place after `dt` at a steady speed, and the fraction of the speed that is kept.
    fn coast(&self, [place, speed]: State, dt: f64) -> (f64, f64) {
        if self.case.form != PositionForm::Projected {
            return (place + self.round(self.place_rate([place, speed]) * dt), 1.0);
        }
        let tangent = self.curve.tangent(place);
        let target = (self.curve.position_and_derivatives(place)[0] + tangent * speed * dt)
            .map(|part| self.round(part));
        let nearer = |u: f64, _| {
            let [position, derivative, _] = self.curve.position_and_derivatives(u);
            u + (target - position).dot(&derivative) / derivative.norm_squared()
        };
        let u = (0..5).fold(place, nearer);
        (u, tangent.dot(&self.curve.tangent(u)))
    }

    fn step(&mut self, state: State, dt: f64) -> State {
        let [place, speed] = state;
        let speed_gain = self.acceleration(state) * dt;
        let next = match self.case.method {
            Method::Euler | Method::SemiImplicit | Method::GameLoop => {
                let travel_speed =
                    if self.case.method == Method::Euler { speed } else { speed + speed_gain };
                let (place, kept) = self.coast([place, travel_speed], dt);
                [place, (speed + speed_gain) * kept]
            }
            Method::Verlet => {
                let half = speed + 0.5 * speed_gain;
                let middle = place + 0.5 * dt * self.place_rate([place, half]);
                let place = place + dt * self.place_rate([middle, half]);
                [place, half + 0.5 * dt * self.acceleration([place, speed + speed_gain])]
            }
            Method::SpeedFromHeight => {
                let (place, _) = self.coast(state, dt);
                self.energy -= self.resistance(state) * speed * dt;
                let height = self.round(self.curve.position_and_derivatives(self.u(place))[0].y);
                [place, (2.0 * (self.energy - self.gravity * height)).max(0.0).sqrt()]
            }
            Method::Rk4 | Method::Adaptive => {
                let rates = |state: State| [self.place_rate(state), self.acceleration(state)];
                let after =
                    |rate: State, share: f64| [0, 1].map(|i| state[i] + share * dt * rate[i]);
                let k1 = rates(state);
                let k2 = rates(after(k1, 0.5));
                let k3 = rates(after(k2, 0.5));
                let k4 = rates(after(k3, 1.0));
                after([0, 1].map(|i| k1[i] + 2.0 * (k2[i] + k3[i]) + k4[i]), 1.0 / 6.0)
            }
        };
        next.map(|value| self.round(value))
    }

    /// A row in the solver's own axes and units.
    fn format_row(&self, t: f64, state: State) -> String {
        let case = &self.case;
        let [place, speed] = state;
        let u = self.u(place);
        let tangent = self.curve.tangent(u);
        let point = self.curve.position_and_derivatives(u)[0];
        let (position, length_unit) = match case.style {
            Style::FeetWithZUp => (Vec3::new(point.x, -point.z, point.y), 0.3048),
            Style::Centimetres => (point, 0.01),
            Style::Canvas => (Vec3::new(point.x, 50.0 - point.y, -point.z), 0.025),
            Style::Miniature => (point, 100.0),
            Style::Offset => (point + (Vec3::y() - tangent * tangent.y).normalize(), 1.0),
            _ => (point, 1.0),
        };
        let is_per_frame =
            case.style == Style::SpeedPerFrame || case.has_bug(Bug::ParameterAsLengthPerFrame);
        let speed_unit = match case.style {
            _ if is_per_frame => 1.0 / case.dt,
            Style::KilometresAnHour => 1.0 / 3.6,
            _ => length_unit,
        };
        let g_total = match case.has_bug(Bug::ScalarGForce) {
            true => speed * speed * self.curve.curvature(u).norm() / GRAVITY + 1.0,
            false => self.load(state).norm() / GRAVITY,
        };
        let [x, y, z] = (position / length_unit).into();
        let values = [x, y, z, speed.abs() / speed_unit, g_total, u].map(|value| self.round(value));
        let cell = |value: &f64| match case.decimals {
            Some(decimals) => format!("{value:.decimals$}"),
            None if case.is_f32 => format!("{value:.8e}"),
            None => value.to_string(),
        };
        let printed = &values[..5 + usize::from(case.prints_u)];
        [t].iter().chain(printed).map(cell).collect::<Vec<_>>().join(",") + "\n"
    }
}
