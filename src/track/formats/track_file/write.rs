//! Writing a track file, one point or key to a line. Numbers read back exactly.

use std::io::{self, Write};

use serde_json::{Value as Json, json};
use splines::Key;

use crate::curve::{CurveDefinition, Vec3};
use crate::solver::{Bank, Zone};
use crate::track::design::{Banking, NamedSection, TrackDesign, map_key};
use crate::track::setting::SettingValue;
use crate::track::settings::first_file_version;
use crate::track::{Named, SETTINGS, Setting, Settings, Track};

/// Which settings to write to a track file.
#[derive(Clone, Copy, PartialEq)]
enum SettingsToWrite {
    /// Every setting, including defaults, so that the file rides the same if the defaults change.
    All,
    /// Only the settings that were given, changed or assumed, so that a hand-written file stays
    /// short.
    Given,
}

impl Track {
    /// Writes a track file with every setting, so that it rides the same even if defaults change.
    pub(crate) fn write_with_all_settings(&self, out: &mut impl Write) -> io::Result<()> {
        write(&self.design, self.curve.is_closed(), SettingsToWrite::All, out)
    }

    /// Writes a track file without the settings that were left to their defaults.
    pub(crate) fn write_without_defaults(&self, out: &mut impl Write) -> io::Result<()> {
        write(&self.design, self.curve.is_closed(), SettingsToWrite::Given, out)
    }
}

fn write(
    design: &TrackDesign,
    closed: bool,
    to_write: SettingsToWrite,
    out: &mut impl Write,
) -> io::Result<()> {
    let version = minimum_file_version(design);
    writeln!(out, "{{\n  \"version\": {version},")?;
    for (field, text) in [("name", &design.name), ("description", &design.description)] {
        if let Some(text) = text {
            writeln!(out, "  \"{field}\": {},", escape_json_string(text))?;
        }
    }
    writeln!(out, "  \"closed\": {closed},")?;
    let settings = design.settings.or_defaults();
    let setting_lines = SETTINGS.iter().filter_map(|setting| {
        // An unset `corner_radius` rounds slight kinks more gently than the same radius given
        // explicitly, so writing its default would change the curve.
        let is_optional = to_write == SettingsToWrite::Given || setting.name == "corner_radius";
        let is_omitted = is_optional && design.settings.get(setting).is_none();
        if is_omitted || version < first_file_version(setting) {
            return None;
        }
        let value = match settings.get(setting)? {
            SettingValue::Choice(choice) => json!(choice).to_string(),
            SettingValue::Keys(keys) => json!(keys).to_string(),
            number => number.to_string(),
        };
        Some(format!("\"{}\": {value}", setting.name))
    });
    write_list(out, "\"settings\": {", setting_lines, "},")?;
    write_list(out, "\"zones\": [", design.zones.iter().map(zone_json), "],")?;
    if !design.sections.is_empty() {
        let section = |section: &NamedSection| {
            format!(
                r#"{{"name":{},"from":{},"to":{}}}"#,
                escape_json_string(&section.name),
                json!(section.from),
                json!(section.to)
            )
        };
        write_list(out, "\"sections\": [", design.sections.iter().map(section), "],")?;
    }
    if !design.unmodelled.is_empty() {
        writeln!(out, "  \"unmodelled\": {},", json!(design.unmodelled))?;
    }
    match &design.bank {
        Banking::Rule(bank) => writeln!(out, "  \"bank\": \"{}\",", bank.name())?,
        Banking::Up(ups) => {
            write_list(out, "\"bank\": { \"up\": [", ups.iter().map(point_json), "] },")?
        }
        Banking::Roll(keys) => {
            write_list(out, "\"bank\": { \"roll\": [", keys.iter().map(|key| json!(key)), "] },")?
        }
    }
    match &design.shape {
        CurveDefinition::Points(points) => {
            write_list(out, "\"points\": [", points.iter().map(point_json), "]")?
        }
        CurveDefinition::Keys(keys) => {
            write_list(out, "\"keys\": [", keys.iter().map(key_json), "]")?
        }
        CurveDefinition::Segments(segments) => {
            let controls =
                segments.iter().map(|segment| Json::from_iter(segment.0.iter().map(point_json)));
            write_list(out, "\"segments\": [", controls, "]")?
        }
    }
    writeln!(out, "}}")
}

/// The oldest version that can hold the design.
fn minimum_file_version(design: &TrackDesign) -> u32 {
    let settings = design.settings.or_defaults();
    let defaults = Settings::default();
    let is_changed = |setting: &&Setting| settings.get(setting) != defaults.get(setting);
    let version_for_settings =
        SETTINGS.iter().filter(is_changed).map(first_file_version).max().unwrap_or(1);
    let needs_version_3 =
        !design.unmodelled.is_empty() || design.zones.iter().any(|zone| zone.onset > 0.0);
    let needs_version_2 = !design.sections.is_empty()
        || matches!(design.shape, CurveDefinition::Segments(_))
        || !matches!(
            design.bank,
            Banking::Rule(Bank::Auto | Bank::Instant) | Banking::Up(_) | Banking::Roll(_)
        );
    let version_for_other_fields = if needs_version_3 {
        3
    } else if needs_version_2 {
        2
    } else {
        1
    };
    version_for_settings.max(version_for_other_fields)
}

fn write_list(
    out: &mut impl Write,
    open: &str,
    items: impl Iterator<Item = impl std::fmt::Display>,
    close: &str,
) -> io::Result<()> {
    write!(out, "  {open}")?;
    for (index, item) in items.enumerate() {
        write!(out, "{}\n    {item}", if index == 0 { "" } else { "," })?;
    }
    writeln!(out, "\n  {close}")
}

/// A JSON string with no raw control character. `serde_json` leaves those above 126 unescaped.
fn escape_json_string(text: &str) -> String {
    let escaped =
        |c: char| if c.is_control() { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() };
    json!(text).to_string().chars().map(escaped).collect()
}

fn point_json(point: &Vec3) -> Json {
    json!([point.x, point.y, point.z])
}

fn key_json(key: &Key<f64, Vec3>) -> Json {
    json!(map_key(*key, <[f64; 3]>::from))
}

fn zone_json(zone: &Zone) -> Json {
    let mut entry =
        json!({ "kind": zone.kind, "from": zone.from, "to": zone.to, "speed": zone.speed });
    if zone.accel.is_finite() {
        entry["accel"] = json!(zone.accel);
    }
    if zone.onset > 0.0 {
        entry["onset"] = json!(zone.onset);
    }
    entry
}
