//! What the exact check has to assume about a trace.

use super::TubeChecker;
use super::account::ResistanceFit;
use crate::audit::notice::{AuditNotice, DerivedQuantity};
use crate::tick::Column;

impl TubeChecker {
    pub fn notices(&self) -> Vec<AuditNotice> {
        let model = &self.state().model;
        let given = self.given;
        let has_arm = given.com && model.offset > 0.0;
        let derived = [
            (!given.u && !given.s, DerivedQuantity::U),
            (!given.com && given.heart && model.offset > 0.0, DerivedQuantity::ComFromHeart),
            (!given.up && has_arm, DerivedQuantity::NormalFromPosition),
            (!given.up && !has_arm, DerivedQuantity::NormalFromTrack),
            (!given.velocity, DerivedQuantity::Direction),
            (!given.has_rotation(), DerivedQuantity::Rotation),
            (!self.trace.has_columns(&Column::FORCES), DerivedQuantity::Forces),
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
