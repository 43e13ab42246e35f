//! Merges similar ticks into events, in bounded memory.

use super::detect::zone_changes_speed;
use super::event::{Event, EventDetail};
use crate::audit::TraceAnalysis;
use crate::ride::{LargestFinding, RunCursor, RunNotice};
use crate::text::truncate_with_ellipsis;
use crate::tick::{EventKind, TickTimeAndPlace};

/// Ticks of one kind less than this far apart (s) are one event.
const MAX_STREAK_GAP: f64 = 0.25;
/// The most events kept of each kind, so that memory is bounded and one kind cannot crowd out the
/// others.
const MAX_PER_KIND: usize = 200;
/// The messages of one tick are cut to this many characters in the list of events.
const MAX_PRINTED_CHARS: usize = 400;

/// Ticks close together that have the same kind of event.
#[derive(Clone, Copy, Debug)]
struct EventStreak {
    first: TickTimeAndPlace,
    last: TickTimeAndPlace,
    ticks: u64,
    /// The duration of the streak's ticks, excluding the gaps between them.
    seconds: f64,
    metres: f64,
    /// The largest size, in the kind's own unit.
    worst: f64,
    worst_tick: u64,
    /// Whether the rider was upside down at that worst tick.
    is_inverted: bool,
    /// The index of the zone that had last been entered at the streak's first tick.
    zone: usize,
    /// The total work of zones at the streak's first tick, J.
    zone_work: f64,
}

#[derive(Clone, Debug, Default)]
pub struct EventLog {
    streaks: [Vec<EventStreak>; EventKind::LIVE.len()],
    /// For each kind, the number of ticks that were dropped because its list was full.
    dropped_ticks: [u64; EventKind::LIVE.len()],
    /// The findings and force intervals of a trace's analysis that the ride has reached, each with
    /// its last row.
    audit_events: Vec<(Event, u64)>,
    /// A trace's largest findings, in the order of [`LargestFinding::KINDS`].
    largest: [Option<LargestFinding>; 3],
}

impl EventLog {
    /// Records the events of the cursor's present tick.
    pub fn record(&mut self, cursor: &RunCursor) {
        let is_trace = cursor.trace().is_some();
        if let Some(analysis) = cursor.analysis.as_deref() {
            self.record_audit_events(analysis, TickTimeAndPlace::from(&cursor.now));
        }
        // The analysis's findings are already in `audit_events`, each with its details.
        let is_audit_event = |kind: EventKind| {
            let is_tube_finding =
                cursor.exact_checker().is_some_and(|tube| tube.broken_rules.contains(kind));
            let mut findings =
                cursor.analysis.iter().flat_map(|analysis| analysis.findings_at(cursor.now.index));
            !is_tube_finding && findings.any(|finding| finding.fault.event_kind() == kind)
        };
        for (kind, size) in cursor.events.detected.iter().filter(|(kind, _)| !is_audit_event(*kind))
        {
            let tick = EventStreak::from_tick(cursor, size);
            let largest_index =
                LargestFinding::KINDS.iter().position(|sized_kind| is_trace && *sized_kind == kind);
            if let Some(index) = largest_index {
                self.largest[index]
                    .get_or_insert(LargestFinding::new(kind))
                    .record(tick.first, size);
            }

            let streaks = &mut self.streaks[kind as usize];
            let continued =
                streaks.last_mut().filter(|last| last.is_continued_by(tick.first, kind, is_trace));
            if let Some(streak) = continued {
                streak.extend(&tick);
            } else if streaks.len() < MAX_PER_KIND {
                streaks.push(tick);
            } else {
                self.dropped_ticks[kind as usize] += 1;
            }
        }
    }

    fn record_audit_events(&mut self, analysis: &TraceAnalysis, at: TickTimeAndPlace) {
        for finding in analysis.findings_at(at.index) {
            let event =
                Event::at_moment(finding.fault.event_kind(), at, EventDetail::Fault(finding.fault));
            self.audit_events.push((event, *finding.rows.end()));
        }
        // If the trace came with a track, the entry to the track's zone is reported instead.
        if let Some(interval) =
            analysis.force_interval_starting_at(at.index).filter(|_| !analysis.has_track)
        {
            let event = Event::at_moment(
                EventKind::Zone,
                at,
                EventDetail::ForceInterval(Box::new(interval.clone())),
            );
            self.audit_events.push((event, *interval.rows.end()));
        }
        for (event, _) in self.audit_events.iter_mut().filter(|(_, last)| at.index <= *last) {
            event.last = at;
        }
    }

    /// The events so far, kind by kind.
    pub fn events(&self, cursor: &RunCursor) -> Vec<Event> {
        let events_of_kind = |kind: EventKind| {
            let streaks = &self.streaks[kind as usize];
            (1..)
                .zip(streaks)
                .map(move |(next, streak)| streak.to_event(kind, streaks.get(next), cursor))
        };
        let audit_events = self.audit_events.iter().map(|(event, _)| event.clone());
        audit_events.chain(EventKind::LIVE.into_iter().flat_map(events_of_kind)).collect()
    }

    /// The largest finding of each kind that occurs on more than one tick.
    pub fn largest_findings(&self) -> Vec<LargestFinding> {
        self.largest.into_iter().flatten().filter(|finding| finding.ticks > 1).collect()
    }

    /// Notices about the events that did not fit in the list.
    pub fn overflow_notices(&self) -> impl Iterator<Item = RunNotice> {
        let dropped_ticks = EventKind::LIVE.into_iter().zip(self.dropped_ticks);
        let notice =
            |(kind, ticks)| RunNotice::UnlistedEvents { kind, listed: MAX_PER_KIND, ticks };
        dropped_ticks.filter(|(_, ticks)| *ticks > 0).map(notice)
    }
}

/// All that zones have put into the ride and taken out of it, J.
fn total_zone_work(cursor: &RunCursor) -> f64 {
    cursor.now.ledger.drive.abs() + cursor.now.ledger.brake
}

impl EventStreak {
    fn from_tick(cursor: &RunCursor, size: f64) -> Self {
        let at = TickTimeAndPlace::from(&cursor.now);
        Self {
            first: at,
            last: at,
            ticks: 1,
            seconds: cursor.now.dt,
            metres: 0.0,
            worst: size,
            worst_tick: at.tick,
            is_inverted: cursor.now.up.y < 0.0,
            zone: cursor.events.last_zone,
            zone_work: total_zone_work(cursor),
        }
    }

    /// Whether a tick with the same `kind` of event belongs to this streak.
    fn is_continued_by(&self, next: TickTimeAndPlace, kind: EventKind, is_trace: bool) -> bool {
        match kind {
            EventKind::Section | EventKind::Zone | EventKind::Print => false,
            _ if next.index == self.last.index + 1 => true,
            EventKind::Jitter | EventKind::BranchFlip => next.t - self.last.t <= MAX_STREAK_GAP,
            // Each place where a trace breaks a rule may be another bug.
            _ if is_trace && kind.is_finding() => false,
            _ => next.t - self.last.t <= MAX_STREAK_GAP,
        }
    }

    fn extend(&mut self, tick: &Self) {
        if tick.first.index == self.last.index + 1 {
            self.metres += tick.first.travelled - self.last.travelled;
        }
        self.seconds += tick.seconds;
        self.last = tick.last;
        self.ticks += 1;
        if tick.worst.abs() > self.worst.abs() {
            self.worst = tick.worst;
            self.worst_tick = tick.worst_tick;
            self.is_inverted = tick.is_inverted;
        }
    }

    /// Converts the streak to an event. `next` is the following streak of the same kind.
    fn to_event(self, kind: EventKind, next: Option<&Self>, cursor: &RunCursor) -> Event {
        let track = &cursor.track;
        let detail = match kind {
            // A section's size is its index.
            EventKind::Section => {
                EventDetail::Section(track.sections()[self.worst as usize].name.clone())
            }
            EventKind::Print => {
                let lines =
                    cursor.trace().map(|trace| trace.messages.messages_at_row(self.first.index));
                let text = lines.unwrap_or_default().join(" | ");
                EventDetail::Print(truncate_with_ellipsis(&text, MAX_PRINTED_CHARS).into())
            }
            EventKind::Zone => {
                let zone = track.zones()[self.zone];
                // A zone that does nothing at first may yet act, as a brake on a slope does.
                let later_work = next.map_or(total_zone_work(cursor), |next| next.zone_work);
                let is_idle =
                    !zone_changes_speed(&zone, self.worst) && later_work == self.zone_work;
                EventDetail::Zone { zone, speed: self.worst, is_idle }
            }
            EventKind::Airtime | EventKind::Intense => EventDetail::Highlight {
                g: self.worst,
                seconds: self.seconds,
                metres: self.metres,
                is_inverted: self.is_inverted,
            },
            _ => EventDetail::Ticks {
                count: self.ticks,
                worst: self.worst,
                worst_tick: self.worst_tick,
            },
        };
        Event { kind, at: self.first, last: self.last, detail }
    }
}
