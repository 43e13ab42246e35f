//! `heartline convert`, and writing a track in the format that a file's name asks for.

use std::path::Path;

use color_eyre::eyre::Result;

use super::args::TrackArgs;
use super::console::{OutputSink, print_notices};
use crate::files::OutputFormat;
use crate::track::{RailExport, Track};

pub fn run(input: &TrackArgs, output: &Path) -> Result<()> {
    let track = input.open_track(true)?;
    let file = TrackOutput::open(output, &track)?;
    print_notices(&track.notices);
    file.write(&track)
}

/// An open output file, either a track file or a NoLimits 2 CSV, to write a track to.
pub struct TrackOutput<'a> {
    pub sink: OutputSink<'a>,
    format: OutputFormat,
}

impl<'a> TrackOutput<'a> {
    /// Opens the output, refusing to overwrite the file that `input` was read from.
    pub fn open(path: &'a Path, input: &Track) -> Result<Self> {
        let format = OutputFormat::for_path(path, &[OutputFormat::Json, OutputFormat::Csv])?;
        Ok(Self {
            sink: OutputSink::open(path, format, input.source.input_path().as_slice())?,
            format,
        })
    }

    pub fn write(mut self, track: &Track) -> Result<()> {
        if self.format == OutputFormat::Csv {
            let rails = RailExport::from_track(track)?;
            print_notices(&rails.export_notices(track));
            self.sink.write(|out| rails.write_csv(out))?;
        } else {
            self.sink.write(|out| track.write_with_all_settings(out))?;
        }
        self.sink.finish()
    }
}
