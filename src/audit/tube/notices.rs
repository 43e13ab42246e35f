//! What our own rules have to assume about a trace.

use super::Tube;
use super::account::ResistanceFit;
use crate::audit::notice::{AuditNotice, Derived};
use crate::tick::Column;

impl Tube {
    pub fn notices(&self) -> Vec<AuditNotice> {
        let model = &self.state().model;
        let given = self.given;
        let has_arm = given.com && model.offset > 0.0;
        let derived = [
            (!given.u && !given.s, Derived::U),
            (!given.com && given.heart && model.offset > 0.0, Derived::ComFromHeart),
            (!given.up && has_arm, Derived::NormalFromPosition),
            (!given.up && !has_arm, Derived::NormalFromTrack),
            (!given.velocity, Derived::Direction),
            (!given.any_rotation(), Derived::Rotation),
            (!self.trace.has_columns(&Column::FORCES), Derived::Forces),
        ];
        let derived: Vec<_> =
            derived.into_iter().filter_map(|(applies, kind)| applies.then_some(kind)).collect();
        let notices = [
            (!derived.is_empty()).then_some(AuditNotice::Derived(derived)),
            (!self.knows_rotation()).then_some(AuditNotice::NoRotation),
            self.law_holds.is_none().then_some(AuditNotice::AssumedLaw(model.method)),
            (self.resistance != ResistanceFit::default()).then_some(AuditNotice::FittedResistance),
        ];
        notices.into_iter().flatten().collect()
    }
}
