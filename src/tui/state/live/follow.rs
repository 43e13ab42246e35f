//! Keeping the cursor on the newest row, up to a finding or a breakpoint.

use crate::tui::state::App;
use crate::tui::state::playhead::MoveOutcome;

pub struct FollowState {
    /// Findings from this row on stop the cursor.
    findings_from: u64,
    /// Breakpoints stop the cursor only after this row, where it was when their count last changed.
    breakpoints_after: u64,
    /// The number of breakpoints at the last update.
    breakpoint_count: Option<usize>,
    /// Where the cursor was last put. If it is elsewhere, the user has moved it.
    pub(super) placed_at: u64,
    /// Whether the cursor is waiting at a finding. It moves on if a later audit withdraws the
    /// finding.
    is_at_finding: bool,
}

impl FollowState {
    pub fn from_start() -> Self {
        Self {
            findings_from: 0,
            breakpoints_after: 0,
            breakpoint_count: None,
            placed_at: 0,
            is_at_finding: false,
        }
    }

    pub fn is_on_newest(&self) -> bool {
        !self.is_at_finding
    }
}

impl App {
    /// Moves to the newest row and keeps following. Returns false if no more rows can arrive.
    pub(in crate::tui::state) fn follow_from_here(&mut self) -> bool {
        if !self.runs.first.history.is_growing() {
            return false;
        }
        let newest = self.runs.first.history.last_index();
        self.playhead.goal = None;
        self.live.follow = Some(FollowState {
            findings_from: newest + 1,
            breakpoints_after: newest,
            placed_at: self.cursor_index(),
            ..FollowState::from_start()
        });
        self.update_following();
        true
    }

    /// Stops following if the user has moved the cursor.
    pub(in crate::tui::state) fn stop_following_if_user_moved(&mut self) {
        let playhead = &self.playhead;
        let has_destination = playhead.goal.is_some() || playhead.playback.playing;
        self.live
            .follow
            .take_if(|follow| has_destination || follow.placed_at != playhead.cursor_index());
    }

    pub(in crate::tui::state) fn update_following(&mut self) {
        self.stop_following_if_user_moved();
        // The commands of `--do` may set breakpoints, which must see every row.
        let Some(mut follow) = self.live.follow.take_if(|_| self.script.is_empty()) else { return };
        let search = &self.playhead.breakpoint_search;
        let count = search.breakpoints.len();
        if follow.breakpoint_count.replace(count).is_some_and(|before| before != count) {
            follow.breakpoints_after = self.playhead.cursor_index();
        }
        self.runs.first.refresh_summary();
        let history = &self.runs.first.history;
        let newest = history.last_index();
        let summary = self.summary();
        let finding = summary.findings().find(|event| event.at.index >= follow.findings_from);
        let target = finding.map_or(newest, |event| event.at.index);
        // The newest row's forces are not known until the next shows how the path bends.
        let is_reliable = |index: u64| index < newest || history.is_complete();
        let hit = search.nearest_hit_from(follow.breakpoints_after, true);
        if let Some((index, breakpoint_index)) =
            hit.filter(|(index, _)| *index <= target && is_reliable(*index))
        {
            self.move_cursor(|playhead, history| {
                Some(playhead.seek_with_outcome(
                    history,
                    index,
                    MoveOutcome::Breakpoint(breakpoint_index),
                ))
            });
            return;
        }

        let finding_text = finding.map(|event| event.table_row(summary.units()).text());
        let was_at_finding = std::mem::replace(&mut follow.is_at_finding, finding_text.is_some());
        let has_changed = was_at_finding != finding_text.is_some() || follow.placed_at != target;
        self.move_cursor(|playhead, history| {
            playhead.seek(history, target);
            None
        });
        if has_changed && (was_at_finding || finding_text.is_some()) {
            let change = self.live.solver.as_ref().and_then(|solver| solver.change_summary.clone());
            self.messages.show_paragraphs(change.into_iter().chain(finding_text));
        }
        follow.placed_at = self.cursor_index();
        self.live.follow = Some(follow);
    }
}
