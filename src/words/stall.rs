//! User-facing text for a stall: where the car stops, how far short it is, and why.

use crate::ride::{EnergyLossKind, ObstacleKind, StallCause, StallDiagnosis};
use crate::text::{DisplayUnits, capitalise_first};
use crate::track::Track;

impl StallDiagnosis {
    /// Where the car first stops, how much energy it lacks, and what took that energy.
    pub fn describe(&self, track: &Track) -> String {
        let units = track.units();
        let along = units.format_distance(self.at.s, 1);
        let stop = format!("the car first stops at tick {}, {along} along", self.at.tick);
        let cause = capitalise_first(&self.describe_cause(track));
        if let StallCause::HeldByBrake(_) = self.cause {
            return format!("{stop}. {cause}");
        }
        let shortfall = self.describe_shortfall(units);
        format!("{stop}. {shortfall}, near {}. {cause}", self.obstacle.nearest_key)
    }

    /// Describes the stall by its energy losses, briefly enough for the Energy view of a small
    /// terminal.
    pub fn describe_losses(&self, track: &Track) -> String {
        let units = track.units();
        let mut text = format!("The car stops at tick {}", self.at.tick);
        if !matches!(self.cause, StallCause::HeldByBrake(_)) {
            text += &format!(". {}", self.describe_shortfall(units));
        }
        let since =
            self.last_drive.map(|index| format!(" since the {}", zone_kind_name(track, index)));
        let format_loss = |(loss, height): &(EnergyLossKind, f64)| {
            format!("{} to {}", units.format_length(*height), loss.label())
        };
        let losses: Vec<String> = self.losses.iter().map(format_loss).collect();
        let losses = if losses.is_empty() { "nothing".into() } else { losses.join(", ") };
        let cause = match self.cause {
            StallCause::NoSpeed => "It starts at rest",
            StallCause::HeldByBrake(_) => "A brake holds it",
            StallCause::Brake(_) => "The brake leaves it too little speed",
            StallCause::Friction => "Friction is the cause",
            StallCause::Drag => "Drag is the cause",
            StallCause::Drift => "Drift, an error of v3, stops this car: lower dt, or use verlet",
            StallCause::Hill(_) => "The hill is too high even with no losses",
        };
        format!("{text}. It had lost {losses}{}. {cause}.", since.unwrap_or_default())
    }

    fn describe_shortfall(&self, units: DisplayUnits) -> String {
        let obstacle = &self.obstacle;
        let place = units.format_distance(obstacle.s, 0);
        let goal = match obstacle.kind {
            ObstacleKind::Crest => format!("the hilltop at {place}"),
            ObstacleKind::Zone(kind) => format!("the {} at {place}", kind.name()),
            ObstacleKind::Finish => format!("the end at {place}"),
            ObstacleKind::LookaheadLimit => place,
        };
        match obstacle.shortfall > 0.0 {
            true => {
                let height = units.format_length(obstacle.shortfall);
                format!("It needs the energy of {height} more height to reach {goal}")
            }
            false => format!("It only just fails to reach {goal}"),
        }
    }

    fn describe_cause(&self, track: &Track) -> String {
        let units = track.units();
        let since = match self.last_drive {
            Some(index) => format!("the {}", zone_kind_name(track, index)),
            None => "the start".into(),
        };
        let describe_loss = |subject: &str, loss: EnergyLossKind| {
            let height = units.format_length(self.height_lost_to(loss));
            format!("{subject} is the cause: it has cost {height} of height since {since}")
        };
        let brake = |index: usize| {
            let zone = track.zones()[index];
            let [from, to] = [zone.from, zone.to].map(|metres| units.format_distance(metres, 0));
            format!("the brake from {from} to {to}")
        };
        match self.cause {
            StallCause::NoSpeed => "it starts at rest, and nothing sets it moving forward".into(),
            StallCause::HeldByBrake(index) => {
                format!("{} holds it there: give that zone a speed above 0", brake(index))
            }
            StallCause::Brake(index) => {
                let zone = track.zones()[index];
                let goal = track.curve.point_at_s(self.obstacle.s, 0).location.s_on_lap;
                let remaining_track = match goal > zone.to {
                    true => format!("the {} after it", units.format_distance(goal - zone.to, 0)),
                    false => "what follows".into(),
                };
                let speed = units.format_speed(zone.speed);
                format!(
                    "{}, set to {speed}, leaves too little speed for {remaining_track}",
                    brake(index)
                )
            }
            StallCause::Friction => {
                let friction_ahead = units.format_length(self.obstacle.friction);
                format!(
                    "{}, and would cost {friction_ahead} more on the way",
                    describe_loss("friction", EnergyLossKind::Friction)
                )
            }
            StallCause::Drag => describe_loss("drag", EnergyLossKind::Drag),
            StallCause::Drift => {
                describe_loss("the solver's error, v3's drift,", EnergyLossKind::Drift)
            }
            StallCause::Hill(excess) => format!(
                "the hill itself is too high for the speed at {since}, by {} even with no losses",
                units.format_length(excess)
            ),
        }
    }
}

fn zone_kind_name(track: &Track, index: usize) -> &'static str {
    track.zones()[index].kind.name()
}

impl EnergyLossKind {
    fn label(self) -> &'static str {
        match self {
            Self::Brake => "braking",
            Self::Friction => "friction",
            Self::Drag => "drag",
            Self::Drift => "drift",
        }
    }
}
