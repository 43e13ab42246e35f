//! User-facing text for what a ride is compared with: a second run, or a recording.

use super::Audience;
use crate::ride::{OpenRuns, RunCursor};
use crate::text::escape_control_chars;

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
