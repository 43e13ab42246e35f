//! What the exact check has to assume about a trace.

use super::ExactChecker;
use super::energy_account::ResistanceFit;
use crate::audit::notice::{AuditNotice, DerivedQuantity};
use crate::tick::Column;

impl ExactChecker {
    pub fn notices(&self) -> Vec<AuditNotice> {
        let model = &self.reconstructed_solver().model;
        let provided = self.provided;
        let has_offset_com = provided.com && model.offset > 0.0;
        let derived = [
            (!provided.u && !provided.s, DerivedQuantity::U),
            (!provided.com && provided.heart && model.offset > 0.0, DerivedQuantity::ComFromHeart),
            (!provided.up && has_offset_com, DerivedQuantity::NormalFromPosition),
            (!provided.up && !has_offset_com, DerivedQuantity::NormalFromTrack),
            (!provided.velocity, DerivedQuantity::Direction),
            (!provided.has_rotation(), DerivedQuantity::Rotation),
            (!self.trace.has_columns(&Column::FORCES), DerivedQuantity::Forces),
        ];
        let derived: Vec<_> =
            derived.into_iter().filter_map(|(applies, kind)| applies.then_some(kind)).collect();
        let notices = [
            (!derived.is_empty()).then_some(AuditNotice::Derived(derived)),
            (!self.knows_rotation()).then_some(AuditNotice::NoRotation),
            self.law_holds.is_none().then_some(AuditNotice::AssumedDriftLaw(model.method)),
            (self.resistance != ResistanceFit::default()).then_some(AuditNotice::FittedResistance),
        ];
        notices.into_iter().flatten().collect()
    }
}
