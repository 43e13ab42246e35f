//! Which events the Events view lists, in what order, and which of them is selected.

use crate::ride::{Event, Summary};
use crate::tick::EventKind;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum EventFilter {
    #[default]
    All,
    Alarms,
    Kind(EventKind),
}

#[derive(Default)]
pub struct EventList {
    pub filter: EventFilter,
    /// The selected event, as an index into the summary's events.
    pub selected: usize,
}

impl EventFilter {
    pub fn matches_event(self, event: &Event) -> bool {
        match self {
            // Every ripple of the roll is a change of side, so those are listed only when asked
            // for.
            Self::All => event.kind != EventKind::SideChange,
            Self::Alarms => event.is_alarm(),
            Self::Kind(kind) => event.kind == kind,
        }
    }
}

impl EventList {
    /// The indices of the events that are listed. A trace's findings come first.
    pub fn listed_indices(&self, summary: &Summary) -> Vec<usize> {
        let events = &summary.events;
        let passes_filter = |index: &usize| self.filter.matches_event(&events[*index]);
        let mut listed: Vec<usize> = (0..events.len()).filter(passes_filter).collect();
        if summary.analysis.is_some() {
            listed.sort_by_key(|index| !events[*index].kind.is_finding());
        }
        listed
    }

    /// Selects the first listed event at or after the tick at `index`, or else the last one.
    pub fn select_from_tick(&mut self, summary: &Summary, index: u64) {
        let listed = self.listed_indices(summary);
        let next = listed.iter().find(|event| summary.events[**event].at.index >= index);
        self.selected = next.or(listed.last()).copied().unwrap_or(0);
    }

    /// Selects the next listed event, or the previous one.
    pub fn select_adjacent(&mut self, summary: &Summary, is_down: bool) {
        let listed = self.listed_indices(summary);
        let row = listed.iter().position(|event| *event == self.selected).unwrap_or(0);
        let row = if is_down { row + 1 } else { row.saturating_sub(1) };
        self.selected = listed.get(row).copied().unwrap_or(self.selected);
    }

    /// Cycles the filter from all events to the alarms, to the selected event's kind, and back to
    /// all.
    pub fn cycle_filter(&mut self, summary: &Summary) {
        let selected = summary.events.get(self.selected);
        self.filter = match (self.filter, selected) {
            (EventFilter::All, _) => EventFilter::Alarms,
            (EventFilter::Alarms, Some(event)) => EventFilter::Kind(event.kind),
            _ => EventFilter::All,
        };
        let listed = self.listed_indices(summary);
        if !listed.contains(&self.selected) {
            self.selected = listed.first().copied().unwrap_or(self.selected);
        }
    }
}
