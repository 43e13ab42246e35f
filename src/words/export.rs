//! User-facing text for what a NoLimits 2 CSV leaves out of a track.

use crate::text::shell;
use crate::track::{Overrides, RailExport, SETTINGS, SettingValue, Settings, Track, ZoneEdit};

/// Settings that are always listed, because an import does not use their defaults.
const ASSUMED_ON_IMPORT: [&str; 3] = ["friction", "friction_model", "drag"];
/// Settings that have already shaped the heartline.
const ALREADY_APPLIED: [&str; 2] = ["smooth", "corner_radius"];
/// A longer list of zones is too long to type.
const MAX_ZONE_FLAGS: usize = 8;

impl RailExport {
    /// What the user should know of the export of `track`.
    pub fn export_notices(&self, track: &Track) -> Vec<String> {
        let limitation = "a CSV holds only the rails and their bank";
        let mut notices = vec![match flags_for_reimport(track, self.recommended_smoothing()) {
            Some(flags) => format!("{limitation}; to ride it as here, give {flags}"),
            None => format!("{limitation}; keep a .json too, for the zones and the settings"),
        }];
        notices.extend(self.partial_bank_length.map(|metres| {
            let place = track.units().format_distance(metres, 0);
            format!("the car gets only to {place}, so the bank is held from there on")
        }));
        notices
    }
}

/// The flags that give an import the settings and zones of `track`, if flags can express
/// them.
fn flags_for_reimport(track: &Track, smooth: f64) -> Option<String> {
    let defaults = Settings::default();
    let mut settings =
        Overrides { no_lift: Some(true), smooth: Some(smooth), ..Overrides::default() };
    for setting in SETTINGS.iter().filter(|setting| !ALREADY_APPLIED.contains(&setting.name)) {
        match track.settings.get(setting) {
            Some(SettingValue::Keys(_)) => return None,
            value
                if value != defaults.get(setting) || ASSUMED_ON_IMPORT.contains(&setting.name) =>
            {
                settings.put(setting, value);
            }
            _ => {}
        }
    }
    // `--zone` has no onset, and replaces any zone of its kind that it overlaps.
    let edits: Vec<ZoneEdit> = track.zones().iter().copied().map(ZoneEdit::AddOrReplace).collect();
    let mut zones = Vec::new();
    edits.iter().for_each(|edit| edit.apply(&mut zones));
    let has_onset = zones.iter().any(|zone| zone.onset > 0.0);
    if has_onset || zones != track.zones() || zones.len() > MAX_ZONE_FLAGS {
        return None;
    }
    let zone_flag = |edit: &ZoneEdit| shell::format_flag("zone", edit.to_string().as_ref(), false);
    let flags: Vec<String> =
        std::iter::once(settings.format_as_flags()).chain(edits.iter().map(zone_flag)).collect();
    Some(flags.join(" "))
}
