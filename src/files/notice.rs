//! Notices about what was assumed or skipped in reading a file. `words/files.rs` has their text.

#[derive(Clone, Debug, PartialEq)]
pub enum FileNotice {
    /// The file is not Unicode, and was read in the encoding of this name.
    Encoding(&'static str),
    /// A line above the data was skipped.
    SkippedTitle { line: usize, text: String },
    /// A spreadsheet's row of sums was skipped.
    SkippedTotal { line: usize, label: String },
}
