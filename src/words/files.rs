//! User-facing text for what goes wrong with a file, and for what reading one noticed.

use std::fmt;
use std::path::Path;

use crate::files::{FileError, FileNotice, FixHint, ListedChoice};
use crate::text::{escape_control_chars, quote_for_message, truncate_with_ellipsis};

/// The most items of a list that are named.
const MAX_LISTED: usize = 12;

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let is_stdin = self.path == Path::new("-");
        let file = if is_stdin { Path::new("standard input") } else { &self.path };
        let mut text = format!("{}: ", file.display());
        if let Some(place) = &self.problem.location {
            text += &format!("{}: ", truncate_with_ellipsis(place, 120));
        }
        text += &truncate_with_ellipsis(&self.problem.message, 500);
        if let Some(hint) = &self.problem.fix_hint {
            text += &format!("; {hint}");
        }
        f.write_str(&escape_control_chars(&text))
    }
}

impl fmt::Display for FixHint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::CheckPath => f.write_str("check the path, or see `heartline samples`"),
            Self::PassAsOption(name) => write!(f, "give it as --{}", name.replace('_', "-")),
            Self::LowerSeat => f.write_str("give a lower --seat, or more --cars"),
            Self::UseAutoBank => f.write_str("give --bank auto, or --cars 1"),
            Self::ShorterTrain => f.write_str("give fewer --cars, or a smaller --car-spacing"),
            Self::ChooseCoaster(items) => write!(f, "give --coaster one of {}", format_list(items)),
            Self::ChooseTrack(items) => write!(f, "give --track one of {}", format_list(items)),
            Self::ChooseOtherTrack => f.write_str("check it in NoLimits 2, or give --track"),
            Self::NameColumns => f.write_str(
                "print names such as t,x,y,z,speed, or map its own with --columns \
                 com_x=px,com_y=py,com_z=pz",
            ),
            Self::ListColumns => f.write_str(
                "print one, or name the columns in order, as in --columns t,x,y,z,speed",
            ),
            Self::UseAsOverlay => {
                f.write_str("lay it over a ride with `heartline TRACK --compare FILE`")
            }
        }
    }
}

impl fmt::Display for ListedChoice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Coaster { number, name } => write!(f, "{number} {}", quote_for_message(name)),
            Self::Track { number, metres } => write!(f, "{number} ({metres:.0} m)"),
        }
    }
}

/// Joins the first few items, and says how many more there are.
pub fn format_list(items: &[impl ToString]) -> String {
    let listed: Vec<String> = items.iter().take(MAX_LISTED).map(ToString::to_string).collect();
    match items.len() - listed.len() {
        0 => listed.join(", "),
        more => format!("{} and {more} more", listed.join(", ")),
    }
}

/// Formats a list of a user's own words, each in quotes.
pub fn format_quoted_list(items: &[String]) -> String {
    format_list(&items.iter().map(|word| quote_for_message(word)).collect::<Vec<_>>())
}

impl fmt::Display for FileNotice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Encoding(name) => {
                write!(f, "the file is not Unicode, so its text was read as {name}")
            }
            Self::SkippedTitle { line, text } => {
                write!(f, "skipped line {line}, {}, as a title", quote_for_message(text))
            }
            Self::SkippedTotal { line, label } => {
                write!(
                    f,
                    "skipped line {line}, {}, as a spreadsheet's total",
                    quote_for_message(label)
                )
            }
        }
    }
}
