//! Detects the events of each tick.

use crate::audit::SEARCH_ENERGY_ERROR;
use crate::solver::{ONE_G, Zone, ZoneKind};
use crate::tick::{EventKind, EventSet, SideChange, SideTracker, TickReadout};
use crate::track::Track;

/// The roll rate must swing by this much (rad/s), one way and then the other, to be jitter.
const MIN_JITTER_SWING: f64 = 0.2;
/// Smooth banking changes the roll rate by less than this, rad/s².
const MAX_SMOOTH_ROLL_ACCEL: f64 = 60.0;
/// The solver's two candidate positions count as distinct only if each is more than this fraction
/// of the step's length from their midpoint.
const MIN_CANDIDATE_SEPARATION: f64 = 0.02;
/// A normal that is more radians than this from its target has not reached it.
const NORMAL_TOLERANCE: f64 = 1e-3;
/// A step in the felt force smaller than this (g) is not reported.
const MIN_FORCE_JUMP: f64 = 0.05;
/// The magnitude of the felt force above which a tick counts as intense, g.
const INTENSE_G: f64 = 3.0;

/// Whether the rider is lifted from the seat, by more than round-off.
pub fn is_airtime(g: [f64; 3]) -> bool {
    g[0] < -1e-9
}

/// The events of the present tick.
#[derive(Clone, Copy, Debug, Default)]
pub struct TickEvents {
    pub detected: EventSet,
    /// The change of drift over this tick, J.
    pub drift_step: f64,
    /// The index of the zone that was last entered.
    pub last_zone: usize,
    /// The change of roll rate over this tick, rad/s.
    roll_change: f64,
    /// The change of side that this tick makes, if it makes one.
    pub side_change: Option<SideChange>,
    side_tracker: SideTracker,
}

/// Whether the zone would change this speed. Of two zones that begin together, the one that changes
/// the speed is reported as the event.
pub fn zone_changes_speed(zone: &Zone, speed: f64) -> bool {
    (zone.kind == ZoneKind::Brake) == (speed > zone.speed)
}

impl TickEvents {
    pub fn at_start(track: &Track, now: &TickReadout) -> Self {
        let mut events = Self::default();
        let zones_here = track
            .zones()
            .iter()
            .enumerate()
            .filter(|(_, zone)| zone.contains(now.location.s_on_lap));
        if let Some((index, _)) =
            zones_here.min_by_key(|(_, zone)| !zone_changes_speed(zone, now.speed))
        {
            events.last_zone = index;
            events.detected.insert_if(EventKind::Zone, true, now.speed);
        }
        let section = track
            .sections()
            .iter()
            .position(|section| (section.from..section.to).contains(&now.location.s_on_lap));
        events.detected.insert_if(
            EventKind::Section,
            section.is_some(),
            section.unwrap_or(0) as f64,
        );
        events
    }

    /// Adds what an audit found.
    pub fn add_findings(&mut self, findings: &EventSet) {
        findings.iter().for_each(|(kind, size)| self.detected.insert_if(kind, true, size));
    }

    /// Detects the events of the tick that led from `before` to `now`. `roll_noise` is how far the
    /// rounding of a trace's digits could move its roll rate, rad/s.
    pub fn update(
        &mut self,
        track: &Track,
        before: &TickReadout,
        now: &TickReadout,
        roll_noise: f64,
    ) {
        self.detected.clear();
        self.drift_step = now.ledger.drift() - before.ledger.drift();
        self.check_roll(before, now, roll_noise);
        self.check_zones(track, before, now);

        self.side_change = self.side_tracker.update(now, track.settings.offset, roll_noise);
        if let Some(change) = self.side_change {
            self.detected.insert_if(EventKind::SideChange, true, change.reversed_roll_rate());
        }

        let curvature_jump = track.curve.curvature_jumps_before(&now.location)
            - track.curve.curvature_jumps_before(&before.location);
        let force_jump = curvature_jump.abs() * now.heart_speed.powi(2) / ONE_G;
        self.detected.insert_if(EventKind::CurvatureJump, force_jump > MIN_FORCE_JUMP, force_jump);

        let g_squared = now.g.iter().map(|g| g * g).sum::<f64>();
        self.detected.insert_if(EventKind::Airtime, is_airtime(now.g), now.g[0]);
        self.detected.insert_if(
            EventKind::Intense,
            g_squared > INTENSE_G * INTENSE_G,
            g_squared.sqrt(),
        );

        // The `instant` bank can spend a whole tick on rolling, which stops the heart and not the
        // car.
        let turned_back = now.slow && now.heart_speed < 0.0 && before.heart_speed >= 0.0;
        let stops = before.speed > 0.0 && (now.speed == 0.0 || turned_back);
        self.detected.insert_if(EventKind::Stall, stops, (now.heart.y - track.ground).max(0.0));
        self.detected.insert_if(EventKind::Rollback, turned_back, 0.0);
    }

    /// Detects the events that only our own solver can report.
    pub fn check_solver(&mut self, track: &Track, before: &TickReadout, now: &TickReadout) {
        // Turning round splits a tick in two at the moment of rest, as does a zone's edge. Neither
        // is an event.
        let usual_substeps = 1 + u32::from(now.slow) + now.zone_edges;
        self.detected.insert_if(
            EventKind::Substep,
            now.substeps > usual_substeps,
            now.substeps.into(),
        );
        let is_unreached = now.normal_error > NORMAL_TOLERANCE;
        self.detected.insert_if(EventKind::UnreachableNormal, is_unreached, now.normal_error);

        let ledger = &now.ledger;
        let mass = track.settings.mass;
        let unexplained = self.drift_step - (ledger.explained - before.ledger.explained);
        if unexplained.abs() > SEARCH_ENERGY_ERROR * mass {
            // What round-off alone can do to the height, the motion and the totals of work, J.
            let round_off = mass * track.settings.gravity * now.position_resolution()
                + now.epsilon * (ledger.kinetic + ledger.rotational)
                + f64::EPSILON
                    * (ledger.friction + ledger.drag + ledger.brake + ledger.drive.abs());
            let tolerance = 16.0 * round_off * f64::from(now.substeps);
            let is_jump = unexplained.abs() > tolerance;
            self.detected.insert_if(EventKind::EnergyJump, is_jump, unexplained / mass);
        }
    }

    fn check_roll(&mut self, before: &TickReadout, now: &TickReadout, roll_noise: f64) {
        let change = now.turn_rates[0] - before.turn_rates[0];
        let last_change = std::mem::replace(&mut self.roll_change, change);
        // A smooth roll that reverses passes through zero, however coarse the ticks are.
        let max_smooth_change = MAX_SMOOTH_ROLL_ACCEL * now.dt + roll_noise;
        if change.abs() > max_smooth_change {
            let swings = change * last_change < 0.0
                && change.abs().min(last_change.abs()) > MIN_JITTER_SWING + max_smooth_change;
            self.detected.insert_if(EventKind::Jitter, swings, change.abs());
            let sidestep = now.lateral_step.abs().min(before.lateral_step.abs());
            let are_candidates_distinct = sidestep
                > (MIN_CANDIDATE_SEPARATION * now.sphere_radius)
                    .max(16.0 * now.position_resolution());
            let flips = now.lateral_step * before.lateral_step < 0.0 && are_candidates_distinct;
            self.detected.insert_if(EventKind::BranchFlip, flips, change.abs());
        }
    }

    fn check_zones(&mut self, track: &Track, before: &TickReadout, now: &TickReadout) {
        let from = before.location.s_on_lap;
        let to = now.location.s_on_lap;
        let lapped = now.location.laps > before.location.laps;
        let enters = |start: f64, end: f64| {
            let contains = |place: f64| start <= place && place <= end;
            let was_before = from < start || (lapped && !contains(from));
            let rolls_back_in = from > end && contains(to);
            (was_before && start <= to) || rolls_back_in
        };
        for (index, zone) in track.zones().iter().enumerate() {
            if !enters(zone.from, zone.to) {
                continue;
            }
            if zone_changes_speed(zone, before.speed) || !self.detected.contains(EventKind::Zone) {
                self.last_zone = index;
                self.detected.insert_if(EventKind::Zone, true, before.speed);
            }
        }
        let section = track.sections().iter().rposition(|section| enters(section.from, section.to));
        self.detected.insert_if(EventKind::Section, section.is_some(), section.unwrap_or(0) as f64);
    }
}
