//! A whole ride as it goes by: its figures, events and limits, and the report on them.

use super::events::EventLog;
use super::figures::{Figures, Peak};

use super::limits::{Judge, Verdict};

use super::{End, Event, Kind, Rider};
use crate::text::{brief, length, signed};

use super::Readout;
use crate::solver::{Method, ONE_G};
use crate::track::Precision;

/// Rides a track and keeps what is worth saying about it, in bounded memory.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub rider: Rider,
    figures: Figures,
    judge: Judge,
    log: EventLog,
}

/// The findings so far, or once `end` is set, of the whole ride.
#[derive(Clone, Debug)]
pub struct Report {
    pub end: Option<End>,
    pub last: Readout,
    pub figures: Figures,
    /// In order of tick.
    pub events: Vec<Event>,
    pub limits: Verdict,
    pub notices: Vec<String>,
    /// Where the drift comes from, in plain words.
    pub energy_verdict: String,
}

impl Report {
    /// How the ride ended and what to try; empty until it has. A fault's advice takes a survey of
    /// the whole curve, so it is read from the event and not worked out again.
    pub fn ending(&self) -> &str {
        self.events.iter().rfind(|event| event.kind == Kind::End).map_or("", |end| &end.message)
    }
}

impl Analysis {
    pub fn new(rider: Rider) -> Self {
        let restraint = rider.track.settings.restraint;
        let mut log = EventLog::default();
        log.record(&rider);
        let (figures, judge) = (Figures::new(&rider.now), Judge::new(restraint, rider.now.g));
        Self { rider, figures, judge, log }
    }

    /// Takes one tick, or says how the ride ended.
    pub fn advance(&mut self) -> Result<(), End> {
        self.rider.advance()?;
        let now = &self.rider.now;
        self.figures.record(now);
        self.judge.record(now.into(), now.g);
        if self.rider.signs.any() {
            self.log.record(&self.rider);
        }
        Ok(())
    }

    /// Goes on to `tick`, or says how the ride ended before it.
    pub fn advance_to(&mut self, tick: u64) -> Result<(), End> {
        while self.rider.now.tick < tick {
            self.advance()?;
        }
        Ok(())
    }

    pub fn report(&self, end: Option<End>) -> Report {
        let (track, last, limits) = (&self.rider.track, self.rider.now, self.judge.verdict());
        let mut events = self.log.events(&self.rider);
        let energy_verdict = self.energy_verdict(&events);
        events.extend(limits.excesses.iter().map(|excess| excess.event()));
        if let Some(end) = end {
            events.extend(self.peaks());
            events.push(Event::instant(Kind::End, (&last).into(), end.message(track, &last)));
        }
        events.sort_by_key(|event| event.at.tick);
        let notices = track
            .notices
            .iter()
            .cloned()
            .chain(self.log.notices())
            .chain(limits.notice())
            .collect();
        Report { end, last, figures: self.figures.clone(), events, limits, notices, energy_verdict }
    }

    /// The peaks that stand out from sitting still.
    fn peaks(&self) -> impl Iterator<Item = Event> {
        let Figures { top_speed, g: [[least, most], [right, left], _], .. } = self.figures;
        let lateral = if left.value > -right.value { left } else { right };
        let in_g = |peak: Peak, what: &str| (peak, format!("{what}, {} g", signed(peak.value, 2)));
        let peaks = [
            (top_speed.at.tick > 0)
                .then(|| (top_speed, format!("top speed, {:.1} m/s", top_speed.value))),
            (most.value > 1.2).then(|| in_g(most, "most vertical force")),
            (least.value < 0.8).then(|| in_g(least, "least vertical force")),
            (lateral.value.abs() > 0.2).then(|| in_g(lateral, "most lateral force")),
        ];
        peaks
            .into_iter()
            .flatten()
            .map(|(peak, message)| Event::instant(Kind::Peak, peak.at, message))
    }

    fn energy_verdict(&self, events: &[Event]) -> String {
        let (rider, ledger) = (&self.rider, &self.rider.now.ledger);
        let per_kg = |joules: f64| format!("{} J/kg", brief(joules / rider.mass, 3));
        let unexplained = per_kg(self.figures.max_unexplained);
        if let Some(jump) = events.iter().find(|event| event.kind == Kind::EnergyJump) {
            return format!(
                "Up to {unexplained} of drift is unexplained, first at tick {}. No force or method accounts for it: suspect a bug.",
                jump.at.tick
            );
        }
        let rounds = self.figures.max_unexplained > 1e-6 * rider.mass
            && rider.track.settings.precision == Precision::Single;
        let round_off = if rounds {
            format!(" Round-off in f32 makes up to {unexplained}: f64 removes that.")
        } else {
            String::new()
        };
        if rider.track.settings.solver == Method::V3 && ledger.explained != 0.0 {
            let (share, height) = (
                if rounds { "This much" } else { "All" },
                length(-ledger.explained / rider.mass / ONE_G),
            );
            format!(
                "{share} of the ride's drift, {} or {height} of height, comes from v3's gravity term: halve dt to halve it, or use verlet.{round_off}",
                per_kg(ledger.explained)
            )
        } else if rounds {
            format!("The method conserves energy.{round_off}")
        } else {
            format!(
                "Energy is conserved: the drift never exceeds {}, which is round-off.",
                per_kg(self.figures.max_drift)
            )
        }
    }
}
