//! Which steps the Step view explains.

use super::App;
use crate::ride::{STAGES, StepDetail};
use crate::tick::End;

impl App {
    /// How many sub-steps the Step view can show: those of this tick, then the step that failed.
    pub fn step_parts(&self) -> usize {
        self.sub_steps() + usize::from(self.end_here().is_some_and(End::is_fault))
    }

    /// A trace shows each tick whole.
    fn sub_steps(&self) -> usize {
        let now = &self.cursor.now;
        if self.cursor.trace().is_some() {
            usize::from(now.index > 0)
        } else {
            now.substeps as usize
        }
    }

    /// The step to set beside the cursor's: the other run's, or for a trace, our own solver's from
    /// the same state. With it, how far each stage may differ and still be the same.
    pub fn second_step(&self) -> Option<(StepDetail, [f64; STAGES.len()])> {
        let ours =
            || self.run.history.at(self.index().checked_sub(1)?).our_step(self.cursor.now.dt);
        let Some((other, now)) = self.other.as_ref().zip(self.other_cursor()) else {
            return ours();
        };
        let before = other.history.at(now.now.index.checked_sub(1)?);
        let noise = ours()
            .or_else(|| before.our_step(now.now.dt))
            .map_or([0.0; STAGES.len()], |(_, noise)| noise);
        Some((before.step_detail(usize::MAX, None), noise))
    }

    /// The sub-step that the Step view explains. At the start there is none.
    pub fn step_detail(&self) -> Option<StepDetail> {
        let part = self.step_parts().checked_sub(1)?.saturating_sub(self.step.parts_back);
        Some(if part < self.sub_steps() {
            self.run.history.at(self.index() - 1).step_detail(part, self.step.probe)
        } else {
            self.cursor.step_detail(0, self.step.probe)
        })
    }
}
