//! The commands that open or write a file.

use std::path::{Path, PathBuf};

use crate::files::{Format, is_same_file};
use crate::report;
use crate::text::shell;
use crate::tui::state::{App, Contents, Export, Overlay};

/// A pipe or a device could block the inspector, or write over its screen.
pub fn ordinary(path: PathBuf) -> Result<PathBuf, String> {
    let is_special = matches!(path.to_str(), Some("" | "-"))
        || (path.exists() && !path.is_file() && !path.is_dir());
    if is_special { Err("name an ordinary file, such as ride.csv".into()) } else { Ok(path) }
}

/// Rows, or a report, by the file's name.
pub fn export(app: &mut App, file: &str) -> Result<(), String> {
    let path = ordinary(shell::path(file))?;
    let format = Format::of(&path, &[Format::Csv, Format::Html, Format::Svg])
        .map_err(|error| error.to_string())?;
    let contents = if format == Format::Csv {
        let [first, last] = app.marked_range().unwrap_or([0, u64::MAX]);
        let cursor = Box::new(app.run.history.at(first));
        Contents::Rows { first: cursor.now.tick, cursor, last }
    } else {
        let runs = app.runs.clone();
        let job =
            std::thread::Builder::new().spawn(move || report::draw(&runs, format, &mut |_| true));
        Contents::Report(Some(
            job.map_err(|error| format!("cannot start the report ({error}); try again"))?,
        ))
    };
    write(app, path, format, contents, None)
}

pub fn save(app: &mut App, file: &str) -> Result<(), String> {
    let track = app.track().clone();
    let own = track.source.path.as_deref().filter(|_| track.source.is_track_file());
    let path = match file {
        "" => own.ok_or("this is not a track file that can be saved over; name a new one, as in `:save ride.json`")?.into(),
        _ => ordinary(shell::path(file))?,
    };
    let (mut text, own) = (Vec::new(), own.filter(|own| is_same_file(own, &path)));
    track.write(&mut text).map_err(|error| error.to_string())?;
    write(app, path, Format::Json, Contents::Track { text, is_own: own.is_some() }, own)
}

/// No file that is being read may be written over, but for `except`.
fn write(
    app: &mut App,
    path: PathBuf,
    format: Format,
    contents: Contents,
    except: Option<&Path>,
) -> Result<(), String> {
    if app.export.is_some() {
        return Err("another file is still being written; wait for it".into());
    }
    let inputs: Vec<_> = app.runs.spec.files().filter(|file| Some(*file) != except).collect();
    let export = Export::new(path, format, contents, &inputs).map_err(|error| error.to_string())?;
    app.start_export(export);
    Ok(())
}

pub fn open(app: &mut App, track: &str) -> Result<(), String> {
    match track {
        "" => app.overlay = Some(Overlay::Picker(0)),
        _ => app.open(ordinary(shell::path(track))?),
    }
    Ok(())
}
