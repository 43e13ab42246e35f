//! The events that no single tick shows, and that are read off a ride's summary.

use super::{Peak, Summary};
use crate::ride::limits::{LimitCheck, Verdict};
use crate::ride::{Cursor, Detail, Ending, Event, Extreme};
use crate::tick::{End, EventKind, TickTimeAndPlace};
use crate::track::Track;

/// The events that are known only after the ride. `cursor` is at the last tick that the summary
/// covers.
pub fn known_afterward(summary: &Summary, cursor: &Cursor) -> Vec<Event> {
    let last = TickTimeAndPlace::from(&summary.last);
    let largest = summary.largest.iter();
    let mut events: Vec<Event> = largest
        .map(|finding| Event::instant(EventKind::Peak, finding.at, Detail::Largest(*finding)))
        .collect();
    let Some(end) = summary.end else { return events };

    if let Some(broken) = cursor.trace().and_then(|trace| trace.crash.as_ref()) {
        // The faulty row is the one after the last.
        let at = TickTimeAndPlace { tick: broken.tick.unwrap_or(last.tick + 1), ..last };
        events.push(Event::instant(EventKind::NotFinite, at, Detail::Broken(broken.clone())));
    }
    if let Some(at) = summary.run_up {
        events.push(Event { kind: EventKind::RunUp, at, last, detail: Detail::RunUp });
    }
    if summary.limits.has_true_forces() {
        events.extend(of_limits(&summary.limits));
    }
    events.extend(extremes(summary));
    let ending = Box::new(ending(summary, end));
    events.push(Event::instant(EventKind::End, last, Detail::End(ending)));
    events
}

/// Each excess, or if there is none, the smallest margin; and each peak that was not judged.
pub fn of_limits(verdict: &Verdict) -> Vec<Event> {
    let car = verdict.car;
    let over = |check: &LimitCheck, kind: EventKind, detail: Detail| Event {
        kind,
        at: check.stretch.from,
        last: check.stretch.until,
        detail,
    };
    let mut events = Vec::new();
    for check in &verdict.excesses {
        events.push(over(check, EventKind::Limit, Detail::Excess(*check, car)));
    }
    if let Some(closest) = verdict.closest.filter(|_| verdict.excesses.is_empty()) {
        events.push(over(&closest, EventKind::Peak, Detail::SmallestMargin(closest, car)));
    }
    for peak in &verdict.brief_peaks {
        events.push(Event::instant(EventKind::Peak, peak.at, Detail::Unjudged(*peak, car)));
    }
    events
}

/// The peaks that stand out from sitting still.
fn extremes(summary: &Summary) -> Vec<Event> {
    let figures = &summary.figures;
    let top_speed = Some(figures.top_speed).filter(|peak| peak.at.tick > 0);
    let [least, most] = figures.notable(0);
    let sideways = figures.notable(1).into_iter().flatten().rev();
    let lateral = sideways.max_by(|a, b| a.value.abs().total_cmp(&b.value.abs()));

    let event = |(of, peak): (Extreme, Option<Peak>)| {
        let Peak { value, at } = peak?;
        let remark = summary.track.location_hint_at(at.s);
        Some(Event::instant(EventKind::Peak, at, Detail::Extreme { of, value, remark }))
    };
    let peaks = [
        (Extreme::TopSpeed, top_speed),
        (Extreme::MostVertical, most),
        (Extreme::LeastVertical, least),
        (Extreme::MostLateral, lateral),
    ];
    peaks.into_iter().filter_map(event).collect()
}

fn ending(summary: &Summary, end: End) -> Ending {
    let track: &Track = &summary.track;
    // The front car meets a fault first.
    let front = match &track.train {
        Some(train) => track.curve.u_at(train.s_of_other_car(train.seat, summary.last.place.s, 0)),
        None => summary.last.u,
    };
    let near = end.is_fault().then(|| track.nearest_key(front));
    let is_cut_short = track.train.is_some() && !track.curve.is_closed();
    Ending {
        end,
        whole: track.finish_line() - track.settings.start,
        finish_line: is_cut_short.then(|| track.finish_line()),
        turned_at: summary.turned_at(),
        near,
        advice: None,
    }
}
