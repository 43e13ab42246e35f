//! User-facing text for what a ride is compared with: a second run, or a recording.

use std::fmt;

use super::Audience;
use crate::ride::{ComparisonSpec, OpenRuns, RunCursor};
use crate::text::{escape_control_chars, shell};

impl OpenRuns {
    /// What to call the second run or the recording: its file, and the settings that it changes.
    pub fn comparison_name(&self) -> Option<String> {
        let compare = self.spec.compare.as_ref()?;
        let file = match (&self.overlay, &self.second) {
            (Some(overlay), _) => overlay.name(),
            (_, Some(run)) => run.trace().map_or(run.track.name.clone(), |trace| trace.name()),
            (None, None) => return None,
        };
        let mut words = Vec::from_iter(compare.file.is_some().then_some(file));
        for (setting, value) in compare.changes.given_settings() {
            // A choice, such as `verlet`, says by itself which setting it is.
            words.push(match setting.choices() {
                [] => setting.format_assignment(&value),
                _ => value.to_string(),
            });
        }
        Some(escape_control_chars(&words.join(" ")).into_owned())
    }

    /// What was assumed about a second run that comes from a trace, or about a recording.
    pub fn comparison_notices(&self, audience: Audience) -> Vec<String> {
        if let Some(overlay) = &self.overlay {
            return overlay.notices(audience);
        }
        self.second
            .iter()
            .flat_map(RunCursor::trace_notices)
            .map(|notice| notice.describe(audience))
            .collect()
    }
}

impl fmt::Display for ComparisonSpec {
    /// Formats the comparison in the syntax that `from_str` parses.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let file = self.file.iter().map(|file| shell::quote(&file.to_string_lossy()));
        let settings =
            self.changes.given_settings().map(|(setting, value)| setting.format_assignment(&value));
        f.write_str(
            &file
                .chain(settings)
                .chain(self.changes.format_part_assignments())
                .collect::<Vec<_>>()
                .join(" "),
        )
    }
}
