//! Whether a ride's ending or its verdict depends on a setting that was only assumed.

use super::TrialPool;
use crate::ride::{AlternativeOutcome, Summary};
use crate::solver::Method;
use crate::track::{Overrides, SettingValue, Track, TrackVariable, find_setting};

/// The range of each setting on real rides. Friction is from coast-down tests on wood and on steel,
/// and the spacing is in metres.
const PLAUSIBLE_RANGES: [(&str, [f64; 2]); 2] =
    [("friction", [0.017, 0.03]), ("car_spacing", [2.0, 3.0])];
/// At this time step (s), `verlet` gives the ride that either solver gives at a fine step, in a
/// tenth of the time.
const COARSE_STEP: f64 = 0.02;
/// The longest time step that counts as fine, s.
const MAX_FINE_STEP: f64 = 0.002;

/// Rides the track again at both ends of each assumed setting's plausible range.
pub fn ride_alternative_settings(
    trials: &mut TrialPool,
    summary: &Summary,
) -> Vec<AlternativeOutcome> {
    let track = trials.track;
    let original = summary.outcome_summary();
    if summary.analysis.is_some()
        || original.end.is_fault()
        || original.end.is_requested_by_user(track)
    {
        return Vec::new();
    }
    let mut tried = Vec::new();
    let mut changes = Vec::new();
    let assumed_names = track.assumed_settings();
    for (setting_name, range_ends) in PLAUSIBLE_RANGES
        .into_iter()
        .filter(|(setting_name, _)| assumed_names.contains(setting_name))
    {
        let Ok(setting) = find_setting(setting_name) else { continue };
        let Some(SettingValue::Number(assumed_value)) = track.settings.get(setting) else {
            continue;
        };
        for alternative_value in range_ends {
            tried.push((setting_name, assumed_value, alternative_value));
            let variable = TrackVariable::Setting(setting);
            let value = SettingValue::Number(alternative_value);
            changes.push(variable.add_to_overrides(coarse_step_overrides(track), &value));
        }
    }
    let outcomes = tried.into_iter().zip(trials.ride_all(&changes).unwrap_or_default());
    let alternatives =
        outcomes.filter_map(|((setting_name, assumed_value, alternative_value), outcome)| {
            let outcome = outcome.ok()?;
            Some(AlternativeOutcome {
                setting_name,
                assumed_value,
                alternative_value,
                outcome: outcome.summary,
                margin: outcome.margin,
            })
        });
    alternatives.collect()
}

/// The overrides that give the same ride in less time. A step that is already long is left as the
/// user set it.
pub fn coarse_step_overrides(track: &Track) -> Overrides {
    match track.settings.dt <= MAX_FINE_STEP {
        true => Overrides {
            solver: Some(Method::Verlet),
            dt: Some(COARSE_STEP),
            ..Overrides::default()
        },
        false => Overrides::default(),
    }
}
