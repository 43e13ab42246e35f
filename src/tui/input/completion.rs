//! What Tab offers on the command line.

use super::commands::{COMMANDS, CompletionKind, find_command};
use crate::text::shell;
use crate::tick::{Column, EventKind};
use crate::track::{SAMPLES, SETTINGS, ZONE_KEYWORDS, find_setting, name_value_pairs};
use crate::tui::state::{Prompt, View};

const MAX_FILES: usize = 500;

/// Completes the word before the caret to the longest prefix that its candidates share. Further
/// calls cycle through the candidates.
pub fn complete_word(prompt: &mut Prompt, forward: bool, extra_columns: &[String]) {
    let count = prompt.completions.len();
    let (start, candidates) = find_completions(prompt.split_at_caret().0, extra_columns);
    let (start, word) = if count > 1 {
        let selected = prompt.selected_completion;
        let next = if forward {
            selected.map_or(0, |i| (i + 1) % count)
        } else {
            (selected.unwrap_or(0) + count - 1) % count
        };
        prompt.selected_completion = Some(next);
        (start, prompt.completions[next].clone())
    } else if let [only] = &candidates[..] {
        (start, if only.ends_with('/') { only.clone() } else { format!("{only} ") })
    } else if let Some(first) = candidates.first() {
        let is_common_prefix_end = |&end: &usize| {
            first.get(..end).is_some_and(|prefix| {
                candidates.iter().all(|candidate| candidate.starts_with(prefix))
            })
        };
        let word = first[..(0..=first.len()).rfind(is_common_prefix_end).unwrap_or(0)].to_owned();
        prompt.completions = candidates;
        (start, word)
    } else {
        return;
    };
    prompt.replace_to_caret(start, &word);
}

/// Returns where the last word of `line` starts, and its possible completions.
fn find_completions(line: &str, extra_columns: &[String]) -> (usize, Vec<String>) {
    let to_strings = |words: Vec<&str>| words.into_iter().map(String::from).collect::<Vec<_>>();
    let Some((command, rest)) = line.split_once(' ') else {
        let names = COMMANDS.iter().map(|command| command.name);
        return (0, to_strings(names.filter(|name| name.starts_with(line)).collect()));
    };
    let completion_kind =
        find_command(command).map_or(CompletionKind::Nothing, |command| command.completion);
    let before_word = match completion_kind {
        CompletionKind::Files | CompletionKind::Tracks => {
            &rest[..rest.len() - rest.trim_start().len()]
        }
        CompletionKind::Runs if !rest.trim_start().contains([' ', '=']) => {
            &rest[..rest.len() - rest.trim_start().len()]
        }
        _ => rest.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || c == '_'),
    };
    let word = &rest[before_word.len()..];
    let columns = Column::all_named().map(Column::name).collect();
    let mut candidates = match completion_kind {
        CompletionKind::Nothing => Vec::new(),
        CompletionKind::Expressions => [
            to_strings(columns),
            to_strings(EventKind::LIVE.map(EventKind::name).into()),
            extra_columns.into(),
        ]
        .concat(),
        CompletionKind::Events => {
            let kinds = EventKind::LIVE.iter().chain(EventKind::AFTER_RIDE).map(|kind| kind.name());
            to_strings(kinds.chain(["alarms"]).collect())
        }
        CompletionKind::Zones => to_strings(ZONE_KEYWORDS.into()),
        CompletionKind::Views => View::ALL.map(|view| view.name().to_lowercase()).into(),
        CompletionKind::Runs if before_word.trim().is_empty() => [
            to_strings(SETTINGS.iter().map(|setting| setting.name).collect()),
            path_completions(word),
        ]
        .concat(),
        CompletionKind::Settings | CompletionKind::Runs => {
            to_strings(match name_value_pairs(&shell::split_words(before_word)).last() {
                Some((name, None)) => {
                    find_setting(name).map(|setting| setting.choices().to_vec()).unwrap_or_default()
                }
                _ => SETTINGS.iter().map(|setting| setting.name).collect(),
            })
        }
        CompletionKind::Files => path_completions(word),
        CompletionKind::Tracks => {
            [to_strings(SAMPLES.iter().map(|sample| sample.name).collect()), path_completions(word)]
                .concat()
        }
    };
    candidates.retain(|candidate| candidate.starts_with(word));
    (line.len() - word.len(), candidates)
}

fn path_completions(word: &str) -> Vec<String> {
    let (folder, name_prefix) = word.split_at(word.rfind('/').map_or(0, |slash| slash + 1));
    let entries =
        std::fs::read_dir(shell::parse_path(if folder.is_empty() { "." } else { folder }))
            .into_iter()
            .flatten()
            .flatten();
    let to_candidate = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let is_offered = name.starts_with(name_prefix)
            && (name_prefix.starts_with('.') || !name.starts_with('.'))
            && !name.contains(char::is_control);
        is_offered
            .then(|| format!("{folder}{name}{}", if entry.path().is_dir() { "/" } else { "" }))
    };
    let mut candidates: Vec<String> = entries.filter_map(to_candidate).take(MAX_FILES).collect();
    candidates.sort();
    candidates
}
