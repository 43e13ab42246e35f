//! Putting a train on a track.

use std::sync::Arc;

use super::{Named, Settings, Track};
use crate::files::Problem;
use crate::solver::{Bank, Train, TrainError};
use crate::text::counted;

impl Track {
    /// The same, with the train that its settings ask for, if that is more than one car.
    pub(super) fn coupled(mut self) -> Result<Self, Problem> {
        let Settings { cars, car_spacing, seat, offset, .. } = self.settings;
        let seat = seat.index(cars);
        if seat >= cars as usize {
            return Err(Problem::new(format!(
                "there is no seat {} in a train of {}; give a lower --seat, or more --cars",
                seat + 1,
                counted(cars as usize, "car")
            )));
        }
        match self.bank() {
            _ if cars == 1 => return Ok(self),
            Bank::Authored => {}
            Bank::Auto => self.lay_bank()?,
            bank => {
                return Err(Problem::new(format!(
                    "{}, and `{}` chooses afresh at every tick; give --bank auto, or --cars 1",
                    TrainError::LooseBank,
                    bank.name()
                )));
            }
        }
        let train =
            Train::new(&self.curve, offset, cars as usize, car_spacing, seat).map_err(|error| {
                Problem::new(format!("{error}; give fewer --cars, or a smaller --car-spacing"))
            })?;
        Ok(Self { train: Some(Arc::new(train)), ..self })
    }

    fn lay_bank(&mut self) -> Result<(), Problem> {
        let (curve, reached) = self.start::<f64>().lay_bank(&self.curve).map_err(Problem::new)?;
        let short = match reached < curve.length() - 0.01 {
            true => format!("; it got only to {reached:.0} m, and beyond that the bank is held"),
            false => String::new(),
        };
        self.notices.push(format!(
            "a train needs a fixed bank, so one car rode first and laid `auto`'s down{short}"
        ));
        self.curve = curve;
        Ok(())
    }
}
