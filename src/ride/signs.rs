//! Noticing, tick by tick, what deserves a look.

use crate::curve::{Arithmetic, Place, Plain};
use crate::solver::{Float, ONE_G, PhysicsStateV3, Readout, ZoneCache};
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
pub enum Kind {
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
    End,
}

impl Kind {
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
            Self::End => "end",
        }
    }

    /// Whether a healthy ride is free of it.
    pub fn is_alarm(self) -> bool {
        !matches!(self, Self::Zone | Self::Peak | Self::End)
    }
}

/// What the present tick shows, and what must be remembered to judge the next.
#[derive(Clone, Copy, Debug, Default)]
pub struct Signs {
    /// One bit for each kind. Whoever takes the next tick clears it.
    pub(super) shown: u16,
    /// The change of roll rate over this tick, rad/s.
    pub roll_change: f64,
    /// The step in the felt force that curvature jumps made, g.
    pub felt_jump: f64,
    /// The change of drift over this tick, and the unexplained part of it, J.
    pub drift_step: f64,
    pub unexplained_step: f64,
    /// The zone entered, and the speed before it.
    pub entered: (usize, f64),
    roll_rate: f64,
    /// The drift so far, and the part of it that is explained, J.
    drift: f64,
    explained: f64,
    sidestep: f64,
    /// The cell that the car is in, and the curvature jumps before it, 1/m.
    jumps: (usize, f64),
    zones: ZoneCache,
}

impl Signs {
    pub fn at_start(track: &Track, now: &Readout) -> Self {
        let jumps = (now.place.cell, track.curve.jumps_before(&now.place));
        let mut signs = Self {
            roll_rate: now.w[0],
            drift: now.ledger.drift(),
            explained: now.ledger.explained,
            jumps,
            ..Self::default()
        };
        if let Some(index) = track.zones().iter().position(|zone| zone.contains(0.0)) {
            signs.entered = (index, now.speed);
            signs.mark(Kind::Zone, true);
        }
        signs
    }

    #[inline(always)]
    pub fn any(&self) -> bool {
        self.shown != 0
    }

    #[inline(always)]
    pub fn shows(&self, kind: Kind) -> bool {
        self.shown & (1 << kind as u16) != 0
    }

    #[inline(always)]
    fn mark(&mut self, kind: Kind, shown: bool) {
        if shown {
            self.shown |= 1 << kind as u16;
        }
    }

    /// Judges the tick that `car` has just taken. `mass` is kg.
    #[inline(always)]
    pub fn update<T: Float>(
        &mut self,
        math: impl Arithmetic,
        track: &Track,
        mass: f64,
        car: &PhysicsStateV3<T>,
    ) {
        let now = car.readout(math);
        self.drift_step = now.ledger.drift() - self.drift;
        self.unexplained_step = self.drift_step - (now.ledger.explained - self.explained);
        (self.drift, self.explained) = (now.ledger.drift(), now.ledger.explained);
        let last = (self.roll_change, self.sidestep);
        (self.roll_change, self.sidestep) = (now.w[0] - self.roll_rate, car.sidestep());
        self.roll_rate = now.w[0];
        if self.roll_change.abs() > SMOOTH_ROLL * now.dt
            || self.unexplained_step.abs() > NEGLIGIBLE_ENERGY * mass
            || now.place.cell != self.jumps.0
            || now.speed == 0.0
        {
            self.look_closer(track, mass, car, last);
        }
    }

    /// The drift so far, and the unexplained part of it, J.
    #[inline(always)]
    pub fn drifts(&self) -> [f64; 2] {
        [self.drift, self.drift - self.explained]
    }

    #[cold]
    fn look_closer<T: Float>(
        &mut self,
        track: &Track,
        mass: f64,
        car: &PhysicsStateV3<T>,
        (last_change, last_sidestep): (f64, f64),
    ) {
        let (now, change, sidestep) = (car.readout(Plain), self.roll_change, self.sidestep);
        // A smooth roll that reverses passes through zero, however far a coarse tick strides.
        let smooth = SMOOTH_ROLL * now.dt;
        if change.abs() > smooth {
            let swing = change.abs().min(last_change.abs());
            self.mark(Kind::Jitter, change * last_change < 0.0 && swing > JITTER + smooth);
            let apart = car.is_clear_sidestep(sidestep.abs().min(last_sidestep.abs()), APART);
            self.mark(Kind::BranchFlip, sidestep * last_sidestep < 0.0 && apart);
        }
        if now.place.cell != self.jumps.0 {
            let jumps = (now.place.cell, track.curve.jumps_before(&now.place));
            let jumped = (jumps.1 - std::mem::replace(&mut self.jumps, jumps).1).abs();
            self.felt_jump = jumped * now.heart_speed.powi(2) / ONE_G;
            self.mark(Kind::CurvatureJump, self.felt_jump > FELT_JUMP);
        }
        let error = self.unexplained_step.abs();
        if error > NEGLIGIBLE_ENERGY * mass {
            self.mark(Kind::EnergyJump, error > car.energy_resolution() * f64::from(now.substeps));
        }
        // A car that began a tick at rest took it slowly.
        self.mark(Kind::Stall, now.speed == 0.0 && !now.slow);
    }

    /// Judges what an ordinary tick cannot show: it is whole, fast, on target, and crosses no
    /// zone's edge.
    pub fn update_unusual(&mut self, track: &Track, before: &Readout, now: &Readout) {
        // Turning round splits a tick in two at the moment of rest, and that is no news.
        self.mark(Kind::Substep, now.substeps > 1 + u32::from(now.slow));
        self.mark(Kind::UnreachableNormal, now.normal_error > UNREACHED);
        // `instant` can spend a whole tick on rolling, which stops the heart and not the car.
        if now.slow {
            let turned_back = now.heart_speed < 0.0 && before.heart_speed >= 0.0;
            self.mark(Kind::Stall, before.speed > 0.0 && (now.speed == 0.0 || turned_back));
            self.mark(Kind::Rollback, turned_back);
        }
        if !self.zones.holds(&now.place) {
            self.check_zones(track, before, &now.place);
        }
    }

    fn check_zones(&mut self, track: &Track, before: &Readout, now: &Place) {
        self.zones = ZoneCache::around(track.zones(), now, track.curve.length());
        let (from, to, lapped) = (before.place.on_lap, now.on_lap, now.laps > before.place.laps);
        for (index, zone) in track.zones().iter().enumerate() {
            let ahead = (from < zone.from || (lapped && !zone.contains(from))) && zone.from <= to;
            if ahead || (from > zone.to && zone.contains(to)) {
                self.entered = (index, before.speed);
                self.mark(Kind::Zone, true);
            }
        }
    }
}
