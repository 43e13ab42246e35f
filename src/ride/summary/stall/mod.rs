//! Why a car stalls, from the energy ledger at the first place where it stops.
//!
//! Every energy here is in metres of height: joules over the car's weight. The `tracker` keeps the
//! ledger at the stop, and `obstacle` finds how much energy the car lacked to continue from there.

mod obstacle;
#[cfg(test)]
#[cfg(feature = "cli")]
mod tests;
mod tracker;

use crate::ride::Ride;
use crate::solver::{Halt, Zone, ZoneKind};
use crate::tick::{End, TickTimeAndPlace};
use crate::track::Track;
pub use obstacle::StallObstacle;
pub use tracker::StopTracker;
use tracker::{CarStop, LedgerSnapshot};

#[cfg(feature = "cli")]
pub use obstacle::ObstacleKind;

/// The first stop of a car that does not finish, and the reason for it.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct StallDiagnosis {
    pub at: TickTimeAndPlace,
    pub obstacle: StallObstacle,
    /// The index of the lift or launch that last drove the car, if one did.
    pub last_drive: Option<usize>,
    /// What the car has lost since then, or else since the start. The largest is first.
    pub losses: Vec<(EnergyLossKind, f64)>,
    pub cause: StallCause,
}

/// Where a car's energy can go, other than into height.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EnergyLossKind {
    Brake,
    Friction,
    Drag,
    Drift,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StallCause {
    /// The car starts at rest, and never sets off.
    NoSpeed,
    /// The brake with this index has a speed of 0, and the car is in it.
    HeldByBrake(usize),
    /// The brake with this index was the last to slow the car, and brakes took more energy than the
    /// car lacks.
    Brake(usize),
    Friction,
    Drag,
    Drift,
    /// Even with no losses, the car would lack this many metres of height.
    Hill(f64),
}

impl StallDiagnosis {
    /// `None` unless the ride was solved here and has ended because the car ran out of energy.
    pub(super) fn from_ride(ride: &Ride) -> Option<Self> {
        let cursor = &ride.cursor;
        let track = &cursor.track;
        let weight = cursor.mass * track.settings.gravity;
        if cursor.analysis.is_some() || weight == 0.0 {
            return None;
        }
        let tracker = &ride.accumulator.stops;
        let stop = match ride.end? {
            // A car that never sets off has no tick on which it stops.
            End::Halt(Halt::Stalled | Halt::RolledBack) => {
                tracker.first_stop.unwrap_or_else(|| tracker.stop_at(&cursor.now))
            }
            end @ End::TimeLimit if !end.is_requested_by_user(track) => tracker.first_stop?,
            _ => return None,
        };
        let obstacle = StallObstacle::find_ahead(track, &stop.now, weight);
        let losses = losses_since_last_drive(&stop, weight);
        let is_drive = |zone: &Zone| zone.kind != ZoneKind::Brake;
        Some(Self {
            at: TickTimeAndPlace::from(&stop.now),
            last_drive: stop
                .last_driven
                .and_then(|snapshot| nearest_zone(track, &snapshot, is_drive)),
            cause: diagnose_cause(track, &stop, &obstacle, &losses),
            obstacle,
            losses,
        })
    }

    /// The height that went to one kind of loss, m.
    #[cfg(feature = "cli")]
    pub fn height_lost_to(&self, loss: EnergyLossKind) -> f64 {
        height_lost_to(&self.losses, loss)
    }
}

fn height_lost_to(losses: &[(EnergyLossKind, f64)], wanted: EnergyLossKind) -> f64 {
    losses.iter().find(|(loss, _)| *loss == wanted).map_or(0.0, |(_, height)| *height)
}

/// A lift or a launch makes up for whatever was lost before it, so the count starts again there.
fn losses_since_last_drive(stop: &CarStop, weight: f64) -> Vec<(EnergyLossKind, f64)> {
    let now = &stop.now.ledger;
    let before = stop.last_driven.map(|snapshot| snapshot.ledger).unwrap_or_default();
    let joules = [
        (EnergyLossKind::Brake, now.brake - before.brake),
        (EnergyLossKind::Friction, now.friction - before.friction),
        (EnergyLossKind::Drag, now.drag - before.drag),
        // Round-off is left out. Any real unexplained drift has an alarm of its own.
        (EnergyLossKind::Drift, before.explained - now.explained),
    ];
    let positive_losses = joules.into_iter().filter(|(_, joules)| *joules > 0.0);
    let mut losses: Vec<_> =
        positive_losses.map(|(loss, joules)| (loss, joules / weight)).collect();
    losses.sort_by(|(_, a), (_, b)| b.total_cmp(a));
    losses
}

/// Several losses may each exceed the shortfall. Drift is blamed first, because it is not real, and
/// then a brake, because its speed was chosen. Otherwise the largest loss is.
fn diagnose_cause(
    track: &Track,
    stop: &CarStop,
    obstacle: &StallObstacle,
    losses: &[(EnergyLossKind, f64)],
) -> StallCause {
    let is_brake = |zone: &Zone| zone.kind == ZoneKind::Brake;
    let brake = stop.last_braked.and_then(|snapshot| nearest_zone(track, &snapshot, is_brake));
    let lost = |loss: EnergyLossKind| height_lost_to(losses, loss);
    let exceeds_shortfall = |loss: EnergyLossKind| lost(loss) > obstacle.shortfall;
    let friction = lost(EnergyLossKind::Friction) + obstacle.friction;
    let total_loss = losses.iter().map(|(_, height)| height).sum::<f64>() + obstacle.friction;

    if let Some(index) = holding_brake(track, stop) {
        StallCause::HeldByBrake(index)
    } else if stop.now.index == 0 && stop.now.speed == 0.0 {
        StallCause::NoSpeed
    } else if obstacle.shortfall > total_loss {
        StallCause::Hill(obstacle.shortfall - total_loss)
    } else if exceeds_shortfall(EnergyLossKind::Drift) {
        StallCause::Drift
    } else if let Some(index) = brake.filter(|_| exceeds_shortfall(EnergyLossKind::Brake)) {
        StallCause::Brake(index)
    } else {
        let suspects = [
            (Some(StallCause::Drift), lost(EnergyLossKind::Drift)),
            (brake.map(StallCause::Brake), lost(EnergyLossKind::Brake)),
            (Some(StallCause::Drag), lost(EnergyLossKind::Drag)),
            (Some(StallCause::Friction), friction),
        ];
        let largest = suspects.into_iter().max_by(|(_, a), (_, b)| a.total_cmp(b));
        largest.and_then(|(cause, _)| cause).unwrap_or(StallCause::Friction)
    }
}

/// The index of a brake with a speed of 0 that any car is in.
fn holding_brake(track: &Track, stop: &CarStop) -> Option<usize> {
    let is_holding_brake = |zone: &Zone| zone.kind == ZoneKind::Brake && zone.speed == 0.0;
    let model_zones = &track.initial_state::<f64>().model.zones;
    let is_held = model_zones
        .iter()
        .any(|zone| is_holding_brake(zone) && zone.contains(stop.now.location.s_on_lap));
    nearest_zone(track, &LedgerSnapshot::from_readout(&stop.now), is_holding_brake)
        .filter(|_| is_held)
}

/// The index of the nearest zone of a kind. A zone acts on a train while the seat is outside it.
fn nearest_zone(
    track: &Track,
    at: &LedgerSnapshot,
    is_wanted: impl Fn(&Zone) -> bool,
) -> Option<usize> {
    let distance = |zone: &Zone| (zone.from - at.on_lap).max(at.on_lap - zone.to).max(0.0);
    let wanted = track.zones().iter().enumerate().filter(|(_, zone)| is_wanted(zone));
    let nearest = wanted.min_by(|(_, a), (_, b)| distance(a).total_cmp(&distance(b)));
    nearest.map(|(index, _)| index)
}
