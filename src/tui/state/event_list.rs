//! Which events the Events view lists, in what order, and which of them is chosen.

use crate::ride::{Event, Summary};
use crate::tick::EventKind;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Narrowing {
    #[default]
    All,
    Alarms,
    Kind(EventKind),
}

#[derive(Default)]
pub struct EventList {
    pub narrowing: Narrowing,
    /// The selected event, as an index into the summary's events.
    pub chosen: usize,
}

impl Narrowing {
    pub fn admits(self, event: &Event) -> bool {
        match self {
            // Every ripple of the roll is a change of side, so those are listed only when asked for.
            Self::All => event.kind != EventKind::SideChange,
            Self::Alarms => event.is_alarm(),
            Self::Kind(kind) => event.kind == kind,
        }
    }
}

impl EventList {
    /// The indices of the events that are listed. A trace's findings lead.
    pub fn listed(&self, summary: &Summary) -> Vec<usize> {
        let events = &summary.events;
        let is_admitted = |index: &usize| self.narrowing.admits(&events[*index]);
        let mut listed: Vec<usize> = (0..events.len()).filter(is_admitted).collect();
        if summary.study.is_some() {
            listed.sort_by_key(|index| !events[*index].kind.is_finding());
        }
        listed
    }

    /// Chooses the first in the list that is at or after the tick at `index`, or else its last.
    pub fn choose_from(&mut self, summary: &Summary, index: u64) {
        let listed = self.listed(summary);
        let next = listed.iter().find(|event| summary.events[**event].at.index >= index);
        self.chosen = next.or(listed.last()).copied().unwrap_or(0);
    }

    /// Chooses the next in the list, or the one before.
    pub fn choose_next(&mut self, summary: &Summary, is_down: bool) {
        let listed = self.listed(summary);
        let row = listed.iter().position(|event| *event == self.chosen).unwrap_or(0);
        let row = if is_down { row + 1 } else { row.saturating_sub(1) };
        self.chosen = listed.get(row).copied().unwrap_or(self.chosen);
    }

    /// Cycles the filter from all events to the alarms, to the selected event's kind, and back to
    /// all.
    pub fn narrow(&mut self, summary: &Summary) {
        let chosen = summary.events.get(self.chosen);
        self.narrowing = match (self.narrowing, chosen) {
            (Narrowing::All, _) => Narrowing::Alarms,
            (Narrowing::Alarms, Some(event)) => Narrowing::Kind(event.kind),
            _ => Narrowing::All,
        };
        let listed = self.listed(summary);
        if !listed.contains(&self.chosen) {
            self.chosen = listed.first().copied().unwrap_or(self.chosen);
        }
    }
}
