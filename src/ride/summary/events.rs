//! The events that cannot be detected on a single tick, and are derived from a ride's summary.

use super::{PeakValue, Summary};
use crate::ride::limits::{LimitCheck, Verdict};
use crate::ride::{Event, EventDetail, ExtremeKind, RideEnding, RunCursor};
use crate::tick::{End, EventKind, TickTimeAndPlace};
use crate::track::Track;

/// The events that are known only after the ride. `cursor` is at the last tick that the summary
/// covers.
pub fn post_ride_events(summary: &Summary, cursor: &RunCursor) -> Vec<Event> {
    let last = TickTimeAndPlace::from(&summary.last);
    let largest = summary.largest_findings.iter();
    let mut events: Vec<Event> = largest
        .map(|finding| {
            Event::at_moment(EventKind::Peak, finding.at, EventDetail::LargestFinding(*finding))
        })
        .collect();
    let Some(end) = summary.end else { return events };

    if let Some(crash) = cursor.trace().and_then(|trace| trace.crash.as_ref()) {
        // The faulty row is the one after the last.
        let at = TickTimeAndPlace { tick: crash.tick.unwrap_or(last.tick + 1), ..last };
        events.push(Event::at_moment(
            EventKind::NotFinite,
            at,
            EventDetail::TraceCrash(crash.clone()),
        ));
    }
    if let Some(at) = summary.run_up_start {
        events.push(Event { kind: EventKind::RunUp, at, last, detail: EventDetail::RunUpToFold });
    }
    if summary.limits.has_modelled_forces() {
        events.extend(limit_events(&summary.limits));
    }
    events.extend(extreme_value_events(summary));
    let ending = Box::new(ride_ending(summary, end));
    events.push(Event::at_moment(EventKind::End, last, EventDetail::End(ending)));
    events
}

/// Each excess, or if there is none, the smallest margin; and each peak that was not judged.
pub fn limit_events(verdict: &Verdict) -> Vec<Event> {
    let car = verdict.car;
    let check_event = |check: &LimitCheck, kind: EventKind, detail: EventDetail| Event {
        kind,
        at: check.interval.from,
        last: check.interval.until,
        detail,
    };
    let mut events = Vec::new();
    for check in &verdict.excesses {
        events.push(check_event(check, EventKind::Limit, EventDetail::Excess(*check, car)));
    }
    if let Some(closest) = verdict.closest_check.filter(|_| verdict.excesses.is_empty()) {
        events.push(check_event(
            &closest,
            EventKind::Peak,
            EventDetail::SmallestMargin(closest, car),
        ));
    }
    for peak in &verdict.brief_peaks {
        events.push(Event::at_moment(EventKind::Peak, peak.at, EventDetail::BriefPeak(*peak, car)));
    }
    events
}

/// The peaks that stand out from sitting still.
fn extreme_value_events(summary: &Summary) -> Vec<Event> {
    let figures = &summary.figures;
    let top_speed = Some(figures.top_speed).filter(|peak| peak.at.tick > 0);
    let [least, most] = figures.notable_peaks(0);
    let lateral_peaks = figures.notable_peaks(1).into_iter().flatten().rev();
    let lateral = lateral_peaks.max_by(|a, b| a.value.abs().total_cmp(&b.value.abs()));

    let event = |(kind, peak): (ExtremeKind, Option<PeakValue>)| {
        let PeakValue { value, at } = peak?;
        let remark = summary.track.location_hint_at(at.s);
        Some(Event::at_moment(EventKind::Peak, at, EventDetail::Extreme { kind, value, remark }))
    };
    let peaks = [
        (ExtremeKind::TopSpeed, top_speed),
        (ExtremeKind::MaxVertical, most),
        (ExtremeKind::MinVertical, least),
        (ExtremeKind::MaxLateral, lateral),
    ];
    peaks.into_iter().filter_map(event).collect()
}

fn ride_ending(summary: &Summary, end: End) -> RideEnding {
    let track: &Track = &summary.track;
    // The front car meets a fault first.
    let front_u = match &track.train {
        Some(train) => {
            track.curve.u_at(train.s_of_other_car(train.seat, summary.last.location.s, 0))
        }
        None => summary.last.u,
    };
    let nearest_key = end.is_fault().then(|| track.nearest_key(front_u));
    let is_train_on_open_track = track.train.is_some() && !track.curve.is_closed();
    RideEnding {
        end,
        full_distance: track.finish_line() - track.settings.start,
        finish_line: is_train_on_open_track.then(|| track.finish_line()),
        turned_at: summary.rollback_distance(),
        nearest_key,
        advice: None,
    }
}
