//! Putting a train on a track.

use std::sync::Arc;

use super::{Named, Settings, Track, TrackNotice};
use crate::files::{FileProblem, FixHint};
use crate::solver::{Bank, Train, TrainError};
use crate::text::format_count;

impl Track {
    /// Adds the train that the settings ask for, if they ask for more than one car.
    pub(super) fn with_train(mut self) -> Result<Self, FileProblem> {
        let Settings { cars, car_spacing, seat, offset, start, .. } = self.settings;
        let seat = seat.index(cars);
        if seat >= cars as usize {
            let train = format_count(cars as usize, "car");
            let cause = format!("there is no seat {} in a train of {train}", seat + 1);
            return Err(FileProblem::new(cause).with_fix_hint(FixHint::LowerSeat));
        }
        match self.bank_rule() {
            _ if cars == 1 => return Ok(self),
            Bank::Authored => {}
            Bank::Auto => self.precompute_bank()?,
            bank => {
                let requirement = TrainError::LooseBank;
                let cause = format!(
                    "{requirement}, and `{}` recomputes the bank at every tick",
                    bank.name()
                );
                return Err(FileProblem::new(cause).with_fix_hint(FixHint::UseAutoBank));
            }
        }
        let train = Train::new(&self.curve, offset, cars as usize, car_spacing, seat, start);
        let train =
            train.map_err(|error| FileProblem::new(error).with_fix_hint(FixHint::ShorterTrain))?;
        Ok(Self { train: Some(Arc::new(train)), ..self })
    }

    /// Rides one car to record the bank that `auto` chooses, since a train needs a fixed bank.
    fn precompute_bank(&mut self) -> Result<(), FileProblem> {
        let (curve, reached) =
            self.initial_state::<f64>().lay_bank(&self.curve).map_err(FileProblem::new)?;
        let stopped_at =
            (reached < curve.finish_distance(self.settings.start, 1) - 0.01).then_some(reached);
        self.notices.push(TrackNotice::RecordedBank { stopped_at });
        self.curve = curve;
        Ok(())
    }
}
