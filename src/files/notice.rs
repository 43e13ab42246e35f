//! Notices about what was assumed or skipped in reading a file. `words/files.rs` has their text.

#[derive(Clone, Debug, PartialEq)]
pub enum FileNotice {
    /// The file is not Unicode, and was read in the encoding of this name.
    Encoding(&'static str),
    /// A line above the data was skipped.
    Title { line: usize, text: String },
    /// A spreadsheet's row of sums was skipped.
    Total { line: usize, label: String },
}
