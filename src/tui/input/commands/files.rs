//! The commands that open or write a file.

use std::path::PathBuf;

use crate::files::typed_path;
use crate::tui::state::{App, Export, Overlay};

/// A pipe or a device could block the inspector, or write over its screen.
pub fn ordinary(path: PathBuf) -> Result<PathBuf, String> {
    let is_special = matches!(path.to_str(), Some("" | "-"))
        || (path.exists() && !path.is_file() && !path.is_dir());
    if is_special { Err("name an ordinary file, such as ride.csv".into()) } else { Ok(path) }
}

pub fn export(app: &mut App, file: &str) -> Result<(), String> {
    if app.export.is_some() {
        return Err("another export is still being written; wait for it".into());
    }
    let [first, last] = app.marked_range().unwrap_or([0, u64::MAX]);
    let inputs: Vec<_> = app.runs.order.files().collect();
    let export = Export::new(ordinary(typed_path(file))?, app.run.history.at(first), last, &inputs);
    app.start_export(export.map_err(|error| error.to_string())?);
    Ok(())
}

pub fn open(app: &mut App, track: &str) -> Result<(), String> {
    match track {
        "" => app.overlay = Some(Overlay::Picker(0)),
        _ => app.open(ordinary(typed_path(track))?),
    }
    Ok(())
}
