//! Rewording the JSON parser's errors in a track author's terms, with a suggested fix.

use serde_json::error::Category;

use crate::files::FileProblem;
use crate::text::{did_you_mean, quote_for_message};
use crate::track::find_setting;

/// Explains a parse error. `path` is its place in the document, or `.` for the top level.
pub fn explain_json_error(path: &str, error: &serde_json::Error) -> FileProblem {
    let text = error.to_string();
    let cause = text.rsplit_once(" at line ").map_or(text.as_str(), |(cause, _)| cause);
    let mut location = format!("line {}, column {}", error.line(), error.column());
    let path = path.trim_end_matches(['?', '.']);
    if !path.is_empty() {
        location = format!("{location}, at {path}");
    }
    let message = match error.classify() {
        Category::Eof => {
            "the file ends too soon; close every bracket and quote, or save it again".into()
        }
        Category::Data => describe_data_error(cause),
        _ if cause == "number out of range" => "the number is too large; give a finite one".into(),
        _ if cause == "trailing characters" => {
            "there is more after the track's last bracket; remove it".into()
        }
        _ if cause == "key must be a string" => {
            "a field's name is not in double quotes; add them".into()
        }
        _ if ["expected value", "expected ident", "invalid number"].contains(&cause) => {
            "there is no valid value here; give a finite number such as 0.5, or text in \
                 double quotes"
                .into()
        }
        _ => format!("{cause}; look for a missing comma, quote or bracket just before"),
    };
    FileProblem::at_location(location, message)
}

fn describe_data_error(cause: &str) -> String {
    for (prefix, noun) in [("unknown field `", "field"), ("unknown variant `", "choice")] {
        if let Some((word, known)) =
            cause.strip_prefix(prefix).and_then(|rest| rest.rsplit_once("`, expected"))
        {
            let known = known.split('`').skip(1).step_by(2);
            let is_top_level_field =
                noun == "field" && known.clone().any(|name| name == "settings");
            let is_a_setting = find_setting(word).is_ok_and(|setting| !setting.is_option);
            let hint = if is_top_level_field && is_a_setting {
                "move it into `settings`".into()
            } else {
                did_you_mean(word, known)
            };
            return format!("there is no {noun} {}; {hint}", quote_for_message(word));
        }
    }
    if let Some(field) = cause.strip_prefix("missing field ") {
        format!("{field} is missing; add it")
    } else if let Some(field) = cause.strip_prefix("duplicate field ") {
        format!("{field} is given twice; keep one")
    } else if let Some((found, wanted)) =
        cause.strip_prefix("invalid ").and_then(|rest| rest.rsplit_once(", expected "))
    {
        let found = found.trim_start_matches("type: ").trim_start_matches("value: ");
        let found = found
            .replace("unit variant", "a bare name")
            .replace("sequence", "a list")
            .replace("length", "a list of");
        let wanted = match wanted {
            "f64" => "a number",
            "newtype variant" | "tuple variant" => "it as {\"name\": value}",
            "a boolean" => "true or false",
            other => other,
        };
        format!("found {found}; give {wanted}")
    } else {
        cause.into()
    }
}
