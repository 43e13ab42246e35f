//! A whole ride as it goes by: its figures, events and limits, and the report on them.

use super::energy_verdict::energy_verdict;
use super::figures::{Figures, Peak};
use super::seats::{SeatFigures, Seats};
use crate::ride::Largest;
use crate::ride::events::log::EventLog;
use crate::ride::limits::{Coverage, Verdict};
use crate::ride::{Cursor, Event};
use crate::solver::Halt;
use crate::text::signed;
use crate::tick::{End, EventKind, Moment, Readout};
use crate::track::Track;

/// Where the centre of mass goes less than this for each metre of heartline, the heart races. If
/// it does so until the tube folds, that is the run-up to the fold.
const RUN_UP_STRETCH: f64 = 0.9;

/// Rides a track and keeps what is worth saying about it, in bounded memory.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub cursor: Cursor,
    tally: Tally,
    /// The tally as it was before the run-up to a fold, while the car is in one.
    before_run_up: Option<(Moment, Box<Tally>)>,
    /// The farthest that the car has been, m.
    farthest: f64,
    log: EventLog,
}

/// All that must see every tick.
#[derive(Clone, Debug)]
struct Tally {
    figures: Figures,
    seats: Seats,
}

/// The findings so far, or once `end` is set, of the whole ride.
#[derive(Clone, Debug)]
pub struct Summary {
    pub end: Option<End>,
    pub last: Readout,
    pub figures: Figures,
    /// From the front to the back.
    pub seats: Vec<SeatFigures>,
    /// Where the run-up to a fold begins, which the figures and the limits leave out.
    pub run_up: Option<Moment>,
    /// In order of tick.
    pub events: Vec<Event>,
    pub largest: Vec<Largest>,
    pub limits: Verdict,
    pub notices: Vec<String>,
    /// Where the drift comes from, in plain words.
    pub energy_verdict: String,
}

impl Summary {
    /// How the ride ended; empty until it has.
    pub fn ending(&self) -> &str {
        self.events
            .iter()
            .rfind(|event| event.kind == EventKind::End)
            .map_or("", |end| &end.message)
    }

    /// What an audit holds against a trace.
    pub fn findings(&self) -> impl Iterator<Item = &Event> {
        self.events.iter().filter(|event| event.kind.is_finding())
    }

    /// Adds what to try to the words on how the ride ended.
    pub fn advise(&mut self, advice: Option<String>) {
        if let Some((end, advice)) =
            self.events.iter_mut().rfind(|it| it.kind == EventKind::End).zip(advice)
        {
            end.message = format!("{}; {advice}", end.message);
        }
    }
}

impl Analysis {
    pub fn new(cursor: Cursor) -> Self {
        let mut log = EventLog::default();
        log.record(&cursor);
        let now = &cursor.now;
        let tally = Tally { figures: Figures::new(now), seats: Seats::new(&cursor) };
        Self { farthest: now.place.s, cursor, tally, before_run_up: None, log }
    }

    /// Takes one tick, or says how the ride ended.
    pub fn advance(&mut self) -> Result<(), End> {
        self.cursor.advance()?;
        let now = &self.cursor.now;
        if now.stretch >= RUN_UP_STRETCH {
            self.before_run_up = None;
        } else if self.before_run_up.is_none() {
            self.before_run_up = Some((now.into(), Box::new(self.tally.clone())));
        }
        self.tally.figures.record(now);
        self.tally.seats.record(&self.cursor);
        self.farthest = self.farthest.max(now.place.s);
        self.log.record(&self.cursor);
        Ok(())
    }

    /// Goes on to `tick`, or says how the ride ended before it.
    pub fn advance_to(&mut self, tick: u64) -> Result<(), End> {
        while self.cursor.now.index < tick {
            self.advance()?;
        }
        Ok(())
    }

    pub fn summary(&self, end: Option<End>) -> Summary {
        let (track, last) = (&self.cursor.track, self.cursor.now);
        let run_up = self.before_run_up.as_ref().filter(|_| end == Some(End::Halt(Halt::TooTight)));
        let tally = run_up.map_or(&self.tally, |(_, tally)| tally);
        let (mut figures, (seats, mut limits)) = (tally.figures.clone(), tally.seats.verdict());
        (figures.max_drift, figures.max_unexplained) =
            (self.tally.figures.max_drift, self.tally.figures.max_unexplained);
        let run_up = run_up.map(|(from, _)| *from);
        let (judged, whole) = (run_up.map_or(self.farthest, |from| from.s), track.distance());
        limits.units = track.units();
        limits.coverage = match end {
            Some(End::FINISHED) => Coverage::Whole,
            Some(end) if !end.is_users_cut(track) => Coverage::Unfinished(judged, whole),
            _ => Coverage::Cut(judged, whole),
        };

        let (mut events, largest) = (self.log.events(&self.cursor), self.log.largest());
        let energy_verdict = energy_verdict(&self.cursor, &self.tally.figures, &events, &largest);
        events
            .extend(largest.iter().map(|it| Event::instant(EventKind::Peak, it.at, it.describe())));
        let trace = self.cursor.follower();
        if let Some(broken) =
            trace.and_then(|it| it.trace.broken.as_ref()).filter(|_| end.is_some())
        {
            // It is the row after the last that is at fault.
            let at = Moment { tick: broken.tick.unwrap_or(last.tick + 1), ..(&last).into() };
            events.push(Event::instant(EventKind::NotFinite, at, broken.message.clone()));
        }
        events.extend(run_up.map(|at| {
            let message =
                "the run-up to the fold: the heart races, and peaks and scales leave that out";
            Event { kind: EventKind::RunUp, at, last: (&last).into(), message: message.into() }
        }));
        if let Some(end) = end {
            events.extend(limits.events().chain(peaks(&figures, track)));
            events.push(Event::instant(EventKind::End, (&last).into(), end.message(track, &last)));
        }
        events.sort_by_key(|event| (event.at.index, event.at.tick));
        let notices = track
            .notices
            .iter()
            .cloned()
            .chain(trace.iter().flat_map(|follower| follower.notices()))
            .chain(self.log.notices())
            .chain(limits.notice())
            .collect();
        Summary {
            end,
            last,
            figures,
            seats,
            run_up,
            events,
            largest,
            limits,
            notices,
            energy_verdict,
        }
    }
}

/// The peaks that stand out from sitting still.
fn peaks(figures: &Figures, track: &Track) -> impl Iterator<Item = Event> {
    let (top_speed, [least, most]) = (figures.top_speed, figures.notable(0));
    let lateral = figures
        .notable(1)
        .into_iter()
        .flatten()
        .rev()
        .max_by(|a, b| a.value.abs().total_cmp(&b.value.abs()));
    let in_g = |peak: Peak, what: &str| (peak, format!("{what}, {} g", signed(peak.value, 2)));
    let peaks = [
        (top_speed.at.tick > 0)
            .then(|| (top_speed, format!("top speed, {}", track.units().speed(top_speed.value)))),
        most.map(|most| in_g(most, "most vertical force")),
        least.map(|least| in_g(least, "least vertical force")),
        lateral.map(|lateral| in_g(lateral, "most lateral force")),
    ];
    peaks.into_iter().flatten().map(|(peak, message)| {
        let remark = track.remark_at(peak.at.s).map(|remark| format!(" ({remark})"));
        Event::instant(EventKind::Peak, peak.at, message + &remark.unwrap_or_default())
    })
}
