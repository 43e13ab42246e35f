//! What to try when a ride ends badly. Every flag that is offered has been tried on the track.

use std::sync::Arc;

use crate::ride::Cursor;
use crate::solver::{Bank, Halt, Method, Zone, ZoneKind};
use crate::text::{brief, rounded_to};
use crate::tick::{End, Readout};
use crate::track::{Overrides, Precision, Track, Varying, ZoneEdit};

/// Ticks that all the trials for one ride may take together: a few seconds' work.
const BUDGET: u64 = 4_000_000;
/// What building a track counts as, in ticks for each metre.
const BUILDING: f64 = 20.0;
/// Starting speeds are tried up to this, m/s.
const FASTEST: f64 = 200.0;

/// What would get the car past `end`, which followed the tick `last`. It may take a few seconds.
pub fn advice(track: &Track, end: End, last: &Readout) -> Option<String> {
    let mut trials = Trials { track, budget: BUDGET };
    match end {
        End::FINISHED | End::Break | End::LastRow => None,
        End::TimeLimit if end.is_users_cut(track) => Some("raise --max-time to ride on".into()),
        End::TimeLimit => trials.units().or_else(|| match last.travelled > last.place.s + 1.0 {
            true => trials.more_energy(last),
            false => Some("raise --max-time to ride on".into()),
        }),
        End::Halt(Halt::Stalled | Halt::RolledBack) => {
            trials.units().or_else(|| trials.more_energy(last))
        }
        End::Halt(Halt::Gap) => {
            Some("a `step` key jumps to another place: give it another interpolation".into())
        }
        End::Halt(Halt::Corner) => {
            let rounded = trials.clears(&change(|it| it.corner_radius = Some(5.0)));
            Some(rounded.map_or(
                "it doubles back too sharply to round: move or remove that point".into(),
                |flags| format!("try {flags}"),
            ))
        }
        End::Halt(Halt::TooTight) => Some(trials.wider_bend()),
        End::Halt(Halt::NoSolution) => {
            let changes = [
                change(|it| it.precision = Some(Precision::Double)),
                change(|it| it.bank = Some(Bank::Auto)),
                change(|it| it.smooth = Some(2.0)),
                change(|it| it.dt = Some(rounded_to(0.1 * track.settings.dt, 2).max(1e-7))),
            ];
            changes
                .iter()
                .find_map(|changes| trials.clears(changes))
                .map(|flags| format!("try {flags}"))
        }
    }
}

fn change(set: impl FnOnce(&mut Overrides)) -> Overrides {
    let mut changes = Overrides::default();
    set(&mut changes);
    changes
}

/// Rides of the same track with other flags.
struct Trials<'t> {
    track: &'t Track,
    budget: u64,
}

impl Trials<'_> {
    /// How the ride ends with `changes`, or `None` if that cannot be told within the budget. A car
    /// that turns back has failed, and is not followed further.
    fn end_with(&mut self, changes: &Overrides) -> Option<End> {
        self.budget =
            self.budget.checked_sub((BUILDING * self.track.curve.length()).min(1e5) as u64)?;
        let mut cursor = Cursor::new(Arc::new(self.track.with(changes).ok()?));
        loop {
            self.budget = self.budget.checked_sub(1)?;
            match cursor.advance() {
                Err(end) => return Some(end),
                Ok(()) if cursor.now.heart_speed < 0.0 => return Some(End::Halt(Halt::RolledBack)),
                Ok(()) => {}
            }
        }
    }

    /// The flags, if the ride finishes with them.
    fn finishes(&mut self, changes: &Overrides) -> Option<String> {
        (self.end_with(changes)? == End::FINISHED).then(|| changes.flags())
    }

    /// The flags, if the ride has no fault with them; with a speed too, if it needs one to finish.
    fn clears(&mut self, changes: &Overrides) -> Option<String> {
        let end = self.end_with(changes).filter(|end| !end.is_fault())?;
        let speed = (end != End::FINISHED).then(|| self.least_speed(changes)).flatten();
        let speed = speed.map(|speed| format!(" --speed {speed}"));
        Some(changes.flags() + &speed.unwrap_or_default())
    }

    /// The least starting speed that finishes, to 0.1 m/s, by bisection.
    fn least_speed(&mut self, changes: &Overrides) -> Option<f64> {
        let mut fails = (10.0 * self.track.settings.speed).floor();
        let mut end_at = |tenths: f64| {
            self.end_with(&Overrides { speed: Some(tenths / 10.0), ..changes.clone() })
        };
        let mut works = fails + 50.0;
        loop {
            match end_at(works)? {
                End::FINISHED => break,
                end if end.is_fault() || works > 10.0 * FASTEST => return None,
                _ => (fails, works) = (works, 2.0 * works),
            }
        }
        while works - fails > 1.0 {
            let middle = (0.5 * (fails + works)).floor();
            *(if end_at(middle)? == End::FINISHED { &mut works } else { &mut fails }) = middle;
        }
        Some(works / 10.0)
    }

    /// A track that is far too long for a ride is not in metres.
    fn units(&mut self) -> Option<String> {
        let (scale, unit) = self.track.seems_millimetres().then_some((0.001, "millimetres"))?;
        let flags = self.clears(&change(|it| it.scale = Some(scale)))?;
        Some(format!("if it is in {unit}, try {flags}"))
    }

    /// Names what took the energy, by taking each suspect away in turn.
    fn more_energy(&mut self, last: &Readout) -> Option<String> {
        let (track, nothing) = (self.track, Some(Varying::Constant(0.0)));
        let holds = |zone: &&Zone| zone.kind == ZoneKind::Brake && zone.speed == 0.0;
        if last.speed == 0.0
            && track.zones().iter().filter(holds).any(|zone| zone.contains(last.place.on_lap))
        {
            return Some("a brake holds it there: give that zone a speed above 0".into());
        }
        let drift = format!(
            "v3's drift took {} J/kg",
            brief(-last.ledger.explained / track.settings.mass, 3)
        );
        let suspects = [
            (
                !matches!(track.bank(), Bank::Auto | Bank::Authored),
                "the bank's rolling used up its speed",
                change(|it| it.bank = Some(Bank::Auto)),
            ),
            (last.ledger.explained != 0.0, &drift, change(|it| it.solver = Some(Method::Verlet))),
            (
                track.settings.friction != Varying::Constant(0.0),
                "friction stopped it",
                change(|it| it.friction = nothing.clone()),
            ),
            (last.ledger.drag > 0.0, "drag stopped it", change(|it| it.drag = nothing.clone())),
        ];
        let cause = suspects.iter().filter(|(is_present, ..)| *is_present).find_map(
            |(_, cause, changes)| {
                Some(format!("{cause}: it finishes with {}", self.finishes(changes)?))
            },
        );
        let cause = cause.or_else(|| self.lift());
        let speed = self
            .least_speed(&Overrides::default())
            .map(|speed| format!("the least speed that finishes is --speed {speed}"));
        cause.into_iter().chain(speed).reduce(|cause, speed| format!("{cause}; {speed}"))
    }

    /// A lift from the start to the summit, if that lies ahead.
    fn lift(&mut self) -> Option<String> {
        let to = self.track.curve.summit()?.ceil().min(self.track.curve.length());
        let edit = ZoneEdit::Put(Zone::lift(0.0..to, 5.0));
        self.finishes(&change(|it| it.zones.push(edit.clone())))?;
        Some(format!("it finishes with a lift to the summit: in the inspector, `:zone {edit}`"))
    }

    /// A smaller offset or a larger track, with a good margin on the tightest bend of all.
    fn wider_bend(&mut self) -> String {
        let track = self.track;
        let curvature = track.curve.survey().map(|at| at.curvature.norm()).fold(0.0, f64::max);
        let scale = 2.0 * track.settings.offset * curvature * track.flags.scale.unwrap_or(1.0);
        let mut first_that_clears = |set: &dyn Fn(&mut Overrides, f64)| {
            [1.0, 2.0, 8.0].into_iter().find_map(|more| self.clears(&change(|it| set(it, more))))
        };
        let smaller =
            first_that_clears(&|it, more| it.offset = Some(rounded_to(0.6 / curvature / more, 2)));
        // Rounded corners keep their radius when the track is scaled.
        let larger = if track.curve.rounding().arcs > 0 {
            first_that_clears(&|it, more| {
                it.corner_radius = Some(rounded_to(2.0 * more * track.settings.offset, 2))
            })
        } else {
            first_that_clears(&|it, more| it.scale = Some(rounded_to(scale * more, 2)))
                .map(|flags| flags + " if it is not in metres")
        };
        let mend = smaller
            .into_iter()
            .chain(larger)
            .reduce(|first, second| format!("{first}, or {second}"));
        let mend = mend.map_or("ease that bend".into(), |flags| format!("try {flags}"));
        format!("its tightest radius is {} m: {mend}", brief(1.0 / curvature, 2))
    }
}
