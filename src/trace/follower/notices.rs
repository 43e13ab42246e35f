//! What to tell the user about a trace.

use super::Follower;
use crate::text::quoted;
use crate::tick::Column;
use crate::trace::audit::FRICTION_SHARE;
use crate::track::Named;

impl Follower {
    /// What was derived or assumed, and what is therefore not judged.
    pub fn notices(&self) -> impl Iterator<Item = String> {
        let (model, trace) = (&self.state.model, &self.trace);
        let mut notices = trace.notices.clone();
        let forces = (!trace.gives(&Column::FORCES)).then_some("the g-forces from the motion");
        let derived: Vec<_> = self.given.derived(model.offset).chain(forces).collect();
        let rubs = model.friction.value(0.0) + model.drag.value(0.0) > 0.0;
        let spare = trace.extras().find(|name| name.starts_with('v') || name.starts_with("sp"));
        let speed = spare
            .map(|name| format!("; if {} is its speed, give --columns speed={name}", quoted(name)));
        let remarks = [
            (self.lacks_offset, format!("its car is on the heartline, and not {} m below it; give --offset 0", model.offset)),
            (!derived.is_empty(), format!("derived {}", derived.join("; "))),
            (!trace.gives(&[Column::Time]), format!("the trace has no time, so each tick is taken as --dt {}", self.steady_dt.unwrap_or(0.0))),
            (!self.judges_energy(), format!("with no speed of its own, its sphere and its energy are not judged{}", speed.unwrap_or_default())),
            (self.judges_energy() && !self.given.any_rotation() && model.inertia > 0.0, "with no rotation of its own, a tick's energy may be off by all that rotation holds; give --inertia 0 if the solver has none".into()),
            (self.judges_energy() && self.law_holds.is_none(), format!("the rows cannot tell the drift law, so it is taken as --solver {}", model.method.name())),
            (self.judges_energy() && rubs, format!("its friction and drag may differ from ours by {:.0}% of each tick's work", 100.0 * FRICTION_SHARE)),
        ];
        notices
            .extend(remarks.into_iter().filter_map(|(applies, remark)| applies.then_some(remark)));
        notices.into_iter()
    }
}
