//! The commands that open or write a file.

use std::path::{Path, PathBuf};

use crate::files::{OutputFormat, is_same_file};
use crate::report;
use crate::text::shell;
use crate::tui::input::error::CommandError;
use crate::tui::state::{App, ExportContents, Modal, PendingExport};

/// Rejects a pipe or a device, which could block the inspector or write over its screen.
pub fn reject_special_file(path: PathBuf) -> Result<PathBuf, CommandError> {
    let is_special = matches!(path.to_str(), Some("" | "-"))
        || (path.exists() && !path.is_file() && !path.is_dir());
    if is_special { Err("name an ordinary file, such as ride.csv".into()) } else { Ok(path) }
}

/// Exports rows or a report, depending on the file's extension.
pub fn export_command(app: &mut App, file: &str) -> Result<(), CommandError> {
    let path = reject_special_file(shell::parse_path(file))?;
    let format =
        OutputFormat::for_path(&path, &[&[OutputFormat::Csv][..], &report::FORMATS].concat())?;
    let contents = if format == OutputFormat::Csv {
        let [first, last] = app.playhead.marked_range().unwrap_or([0, u64::MAX]);
        ExportContents::Rows { cursor: Box::new(app.runs.first.history.cursor_at(first)), last }
    } else {
        ExportContents::Report(Box::new(app.runs.opened.clone()), format)
    };
    start_export(app, path, contents, None)
}

pub fn save_command(app: &mut App, file: &str) -> Result<(), CommandError> {
    let track = app.track().clone();
    let source_path = track.source.path.as_deref().filter(|_| track.source.is_track_file());
    let path = match file {
        "" => source_path
            .ok_or(
                "this is not a track file that can be saved over; name a new one, as in `:save \
             ride.json`",
            )?
            .into(),
        _ => reject_special_file(shell::parse_path(file))?,
    };
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv")) {
        return Err(
            "for NoLimits 2, `:save ride.json` and then run `heartline convert ride.json -o \
                    ride.csv`; for the ticks, use `:export`"
                .into(),
        );
    }
    let source_path = source_path.filter(|source_path| is_same_file(source_path, &path));
    let contents = ExportContents::Track {
        track: Box::new((*track).clone()),
        replaces_source: source_path.is_some(),
    };
    start_export(app, path, contents, source_path)
}

/// Starts an export, or asks before replacing a file. No input file other than `except` may be
/// overwritten.
fn start_export(
    app: &mut App,
    path: PathBuf,
    contents: ExportContents,
    except: Option<&Path>,
) -> Result<(), CommandError> {
    if app.exporter.is_writing() {
        return Err("another file is still being written; wait for it".into());
    }
    let inputs: Vec<_> =
        app.runs.opened.spec.files().filter(|file| Some(*file) != except).collect();
    let export = PendingExport::new(path, contents, &inputs)?;
    let Some(question) = export.overwrite_question() else {
        return Ok(app.exporter.start_export(export)?);
    };
    app.messages.show_error(format!("{question} y replaces it, and any other key keeps it"));
    app.exporter.unconfirmed = Some(export);
    Ok(())
}

pub fn open_command(app: &mut App, track: &str) -> Result<(), CommandError> {
    match track {
        "" => app.view_state.modal = Some(Modal::Picker(0)),
        _ => app.open_track(reject_special_file(shell::parse_path(track))?),
    }
    Ok(())
}
