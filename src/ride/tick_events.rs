//! Noticing, tick by tick, what deserves a look.

use super::Readout;
use crate::solver::ONE_G;
use crate::track::Track;

/// The roll rate must swing by this much (rad/s), one way and then the other, to be jitter.
const JITTER: f64 = 0.2;
/// Smooth banking changes the roll rate by less than this, rad/s².
const SMOOTH_ROLL: f64 = 60.0;
/// Candidates that take less than this share of the step sideways count as near-merged.
const APART: f64 = 0.02;
/// Radians.
const UNREACHED: f64 = 1e-3;
/// A step in the felt force smaller than this (g) goes unremarked.
const FELT_JUMP: f64 = 0.05;
/// Unexplained energy in one tick (J/kg) that is never remarked, whatever the number type.
const NEGLIGIBLE_ENERGY: f64 = 1e-8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventKind {
    Jitter,
    BranchFlip,
    Substep,
    UnreachableNormal,
    CurvatureJump,
    EnergyJump,
    Stall,
    Rollback,
    Zone,
    Peak,
    Limit,
    RunUp,
    End,
}

impl EventKind {
    /// Those that can be told as the tick is taken. The rest are known only afterward.
    pub const LIVE: [Self; 9] = [
        Self::Jitter,
        Self::BranchFlip,
        Self::Substep,
        Self::UnreachableNormal,
        Self::CurvatureJump,
        Self::EnergyJump,
        Self::Stall,
        Self::Rollback,
        Self::Zone,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Jitter => "jitter",
            Self::BranchFlip => "branch_flip",
            Self::Substep => "substep",
            Self::UnreachableNormal => "unreachable_normal",
            Self::CurvatureJump => "curvature_jump",
            Self::EnergyJump => "energy_jump",
            Self::Stall => "stall",
            Self::Rollback => "rollback",
            Self::Zone => "zone",
            Self::Peak => "peak",
            Self::Limit => "limit",
            Self::RunUp => "run_up",
            Self::End => "end",
        }
    }

    /// Whether a healthy ride is free of it.
    pub fn is_alarm(self) -> bool {
        !matches!(self, Self::Zone | Self::Peak | Self::End)
    }
}

/// What the present tick shows.
#[derive(Clone, Copy, Debug, Default)]
pub struct TickEvents {
    /// One bit for each kind.
    shown: u16,
    /// The change of roll rate over this tick, rad/s.
    pub roll_change: f64,
    /// The step in the felt force that curvature jumps made, g.
    pub felt_jump: f64,
    /// The change of drift over this tick, and the unexplained part of it, J.
    pub drift_step: f64,
    pub unexplained_step: f64,
    /// The zone entered, and the speed before it.
    pub entered: (usize, f64),
}

impl TickEvents {
    pub fn at_start(track: &Track, now: &Readout) -> Self {
        let mut events = Self::default();
        if let Some(index) = track.zones().iter().position(|zone| zone.contains(0.0)) {
            events.entered = (index, now.speed);
            events.mark(EventKind::Zone, true);
        }
        events
    }

    pub fn any(&self) -> bool {
        self.shown != 0
    }

    pub fn shows(&self, kind: EventKind) -> bool {
        self.shown & (1 << kind as u16) != 0
    }

    fn mark(&mut self, kind: EventKind, shown: bool) {
        if shown {
            self.shown |= 1 << kind as u16;
        }
    }

    /// Judges the tick that led from `before` to `now`.
    pub fn update(&mut self, track: &Track, before: &Readout, now: &Readout) {
        self.shown = 0;
        self.check_roll(before, now);
        self.check_energy(track, before, now);
        self.check_zones(track, before, now);

        // Turning round splits a tick in two at the moment of rest, and that is no news.
        self.mark(EventKind::Substep, now.substeps > 1 + u32::from(now.slow));
        self.mark(EventKind::UnreachableNormal, now.normal_error > UNREACHED);

        let jumped = track.curve.jumps_before(&now.place) - track.curve.jumps_before(&before.place);
        self.felt_jump = jumped.abs() * now.heart_speed.powi(2) / ONE_G;
        self.mark(EventKind::CurvatureJump, self.felt_jump > FELT_JUMP);

        // `instant` can spend a whole tick on rolling, which stops the heart and not the car.
        let turned_back = now.slow && now.heart_speed < 0.0 && before.heart_speed >= 0.0;
        self.mark(EventKind::Stall, before.speed > 0.0 && (now.speed == 0.0 || turned_back));
        self.mark(EventKind::Rollback, turned_back);
    }

    fn check_roll(&mut self, before: &Readout, now: &Readout) {
        let change = now.w[0] - before.w[0];
        let last_change = std::mem::replace(&mut self.roll_change, change);
        // A smooth roll that reverses passes through zero, however far a coarse tick strides.
        let smooth = SMOOTH_ROLL * now.dt;
        if change.abs() > smooth {
            let swing = change.abs().min(last_change.abs());
            self.mark(EventKind::Jitter, change * last_change < 0.0 && swing > JITTER + smooth);
            let sidestep = now.sidestep.abs().min(before.sidestep.abs());
            let apart = sidestep > (APART * now.radius).max(16.0 * now.resolution());
            self.mark(EventKind::BranchFlip, now.sidestep * before.sidestep < 0.0 && apart);
        }
    }

    fn check_energy(&mut self, track: &Track, before: &Readout, now: &Readout) {
        let (ledger, mass) = (&now.ledger, track.settings.mass);
        self.drift_step = ledger.drift() - before.ledger.drift();
        self.unexplained_step = self.drift_step - (ledger.explained - before.ledger.explained);
        if self.unexplained_step.abs() > NEGLIGIBLE_ENERGY * mass {
            // What round-off alone can do to the height, the motion and the totals of work, J.
            let round_off = mass * track.settings.gravity * now.resolution()
                + now.epsilon * (ledger.kinetic + ledger.rotational)
                + f64::EPSILON
                    * (ledger.friction + ledger.drag + ledger.brake + ledger.drive.abs());
            let generous = 16.0 * round_off * f64::from(now.substeps);
            self.mark(EventKind::EnergyJump, self.unexplained_step.abs() > generous);
        }
    }

    fn check_zones(&mut self, track: &Track, before: &Readout, now: &Readout) {
        let (from, to) = (before.place.on_lap, now.place.on_lap);
        let lapped = now.place.laps > before.place.laps;
        for (index, zone) in track.zones().iter().enumerate() {
            let ahead = (from < zone.from || (lapped && !zone.contains(from))) && zone.from <= to;
            if ahead || (from > zone.to && zone.contains(to)) {
                self.entered = (index, before.speed);
                self.mark(EventKind::Zone, true);
            }
        }
    }
}
