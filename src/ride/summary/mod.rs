//! The summary of a whole run, as data.
//!
//! An `accumulator` sees every tick, and gathers the `figures` of the ride and of its `seats`. The
//! summary adds the `events` that are known only afterward, a verdict on the `energy`, the reason
//! for any `stall`, and each `notice`.

mod accumulator;
mod energy;
pub(super) mod events;
mod figures;
mod notice;
mod seats;
mod stall;

use std::sync::Arc;

use super::limits::{MAX_EXCESSES, Verdict, VerdictCoverage};
use super::{Event, LargestFinding, Ride};
use crate::audit::{AuditVerdict, TraceAnalysis};
use crate::tick::{End, TickReadout, TickTimeAndPlace};
use crate::track::Track;
pub use accumulator::SummaryAccumulator;
pub use energy::EnergyVerdict;
pub use figures::{PeakValue, RideFigures};
pub use notice::RunNotice;
pub use seats::SeatFigures;
pub use stall::StallDiagnosis;

#[cfg(feature = "cli")]
pub use {
    energy::{EnergyBreakdown, EnergyLeak, MethodDrift, TraceEnergy},
    stall::{EnergyLossKind, ObstacleKind, StallCause},
};

#[cfg(feature = "cli")]
use super::limits::LimitCheck;

/// A car has rolled back if it ends this fraction of the track behind its farthest place.
const ROLLBACK_FRACTION: f64 = 0.005;

/// The result of a ride: its figures, its events, and the verdict on its forces.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct Summary {
    pub(crate) track: Arc<Track>,
    /// The analysis of the trace, if the ride comes from one.
    pub(crate) analysis: Option<Arc<TraceAnalysis>>,
    pub(crate) end: Option<End>,
    pub(crate) last: TickReadout,
    pub(crate) figures: RideFigures,
    /// The seats run from the front to the back.
    pub(crate) seats: Vec<SeatFigures>,
    /// If the ride ends in a bend that is too tight for the offset (a fold), where the heart began
    /// to outrun the centre of mass. The figures and the limits leave out that run-up.
    pub(crate) run_up_start: Option<TickTimeAndPlace>,
    /// The events are in order of tick.
    pub(crate) events: Vec<Event>,
    pub(crate) largest_findings: Vec<LargestFinding>,
    pub(crate) limits: Verdict,
    pub(crate) energy: EnergyVerdict,
    pub(crate) stall: Option<StallDiagnosis>,
    /// The notices, with the track's own first.
    pub(crate) notices: Vec<RunNotice>,
}

impl Summary {
    /// The check with the smallest margin in the seat that is shown, if the verdict is about
    /// another car.
    #[cfg(feature = "cli")]
    pub(crate) fn closest_check_in_shown_seat(&self) -> Option<LimitCheck> {
        let shown_seat = self.track.train.as_ref()?.seat;
        let is_about_other_car =
            self.limits.car?.index != shown_seat && self.limits.has_modelled_forces();
        self.seats.get(shown_seat)?.closest_check.filter(|_| is_about_other_car)
    }

    pub(super) fn from_ride(ride: &Ride) -> Self {
        let cursor = &ride.cursor;
        let run_up_start = ride.run_up_to_fold().map(|(from, _)| from);
        let accumulator = ride.run_up_to_fold().map_or(&ride.accumulator, |(_, before)| before);

        // The fold does not cause drift, so the drift during the run-up counts too.
        let mut figures = accumulator.figures.clone();
        figures.max_drift = ride.accumulator.figures.max_drift;
        figures.max_unexplained = ride.accumulator.figures.max_unexplained;

        let (seats, mut limits) = accumulator.seats.figures_and_worst_verdict();
        let judged = run_up_start.map_or(ride.farthest_s, |from| from.s);
        limits.coverage = verdict_coverage(&cursor.track, ride.end, judged);
        if ride.end.is_some()
            && cursor.analysis.as_ref().is_some_and(|analysis| !analysis.has_track)
        {
            // A trace's own path ends where its rows do.
            limits.coverage = VerdictCoverage::Whole;
        }
        limits.unmodelled = cursor.track.unmodelled().to_vec();

        let events = ride.log.events(cursor);
        let largest_findings = ride.log.largest_findings();
        let mut summary = Self {
            track: cursor.track.clone(),
            analysis: cursor.analysis.clone(),
            end: ride.end,
            last: cursor.now,
            energy: EnergyVerdict::from_run(cursor, &figures, &events, &largest_findings),
            stall: StallDiagnosis::from_ride(ride),
            notices: collect_notices(ride, &limits),
            figures,
            seats,
            run_up_start,
            events,
            largest_findings,
            limits,
        };
        summary.events.extend(events::post_ride_events(&summary, cursor));
        summary.events.sort_by_key(|event| (event.at.index, event.at.tick));
        summary
    }

    /// How far along a car got that could not finish, m, if it has since rolled back from there.
    pub(crate) fn rollback_distance(&self) -> Option<f64> {
        let VerdictCoverage::Unfinished { judged, .. } = self.limits.coverage else { return None };
        let farthest = self.track.settings.start + judged;
        (farthest - self.last.location.s > ROLLBACK_FRACTION * self.track.length())
            .then_some(farthest)
    }

    /// Whether the ride fails the limits, as against passing them or getting no verdict.
    #[cfg(feature = "cli")]
    pub(crate) fn is_over_limits(&self) -> bool {
        !self.limits.passes() && self.limits.unmodelled.is_empty()
    }

    /// What the audit concludes, if the ride is a trace's.
    pub(crate) fn audit_verdict(&self) -> Option<AuditVerdict> {
        let unexplained_reasons = &self.analysis.as_ref()?.unexplained_reasons;
        Some(match self.findings().next() {
            Some(_) => AuditVerdict::Findings,
            None if unexplained_reasons.is_empty() => AuditVerdict::Clean,
            None => AuditVerdict::Unexplained,
        })
    }

    /// The tick to look at first for a finding, by its index in the run.
    #[cfg(feature = "cli")]
    pub(crate) fn worst_tick_index(&self, finding: &Event) -> u64 {
        let mut audit_findings =
            self.analysis.iter().flat_map(|analysis| analysis.findings_at(finding.at.index));
        let same_kind =
            audit_findings.find(|audit_finding| audit_finding.fault.event_kind() == finding.kind);
        same_kind.map_or(finding.at.index, |audit_finding| audit_finding.worst_row)
    }

    /// The events that are an audit's findings.
    pub(crate) fn findings(&self) -> impl Iterator<Item = &Event> {
        self.events.iter().filter(|event| event.kind.is_finding())
    }
}

/// How much of a ride is covered once it has been judged up to the place `reached`.
fn verdict_coverage(track: &Track, end: Option<End>, reached: f64) -> VerdictCoverage {
    let judged = (reached - track.settings.start).max(0.0);
    let whole = track.seat_finish_distance() - track.settings.start;
    match end {
        Some(End::FINISHED) => VerdictCoverage::Whole,
        Some(end) if !end.is_requested_by_user(track) => {
            VerdictCoverage::Unfinished { judged, whole }
        }
        _ => VerdictCoverage::Partial { judged, whole },
    }
}

fn collect_notices(ride: &Ride, limits: &Verdict) -> Vec<RunNotice> {
    let mut notices = ride.cursor.notices();
    notices.extend(ride.log.overflow_notices());
    if limits.has_unlisted_excesses {
        notices.push(RunNotice::UnlistedExcesses { listed: MAX_EXCESSES });
    }
    notices
}
