//! What Tab offers on the command line.

use super::commands::{COMMANDS, CompletionKind, find_command};
use crate::text::shell;
use crate::tick::{Column, EventKind};
use crate::track::{SAMPLES, SETTINGS, ZONE_WORDS, find_setting, name_value_pairs};
use crate::tui::state::{Prompt, View};

const MAX_FILES: usize = 500;

/// Completes the word before the caret as far as it is certain, and after that cycles through
/// what it could be.
pub fn complete_word(prompt: &mut Prompt, forward: bool, extras: &[String]) {
    let count = prompt.completions.len();
    let (start, offers) = find_completions(prompt.split_at_caret().0, extras);
    let (start, word) = if count > 1 {
        let taken = prompt.selected_completion;
        let next = if forward {
            taken.map_or(0, |i| (i + 1) % count)
        } else {
            (taken.unwrap_or(0) + count - 1) % count
        };
        prompt.selected_completion = Some(next);
        (start, prompt.completions[next].clone())
    } else if let [only] = &offers[..] {
        (start, if only.ends_with('/') { only.clone() } else { format!("{only} ") })
    } else if let Some(first) = offers.first() {
        let shared = |&end: &usize| {
            first
                .get(..end)
                .is_some_and(|prefix| offers.iter().all(|offer| offer.starts_with(prefix)))
        };
        let word = first[..(0..=first.len()).rfind(shared).unwrap_or(0)].to_owned();
        prompt.completions = offers;
        (start, word)
    } else {
        return;
    };
    prompt.replace_to_caret(start, &word);
}

/// Returns where the last word of `line` starts, and its possible completions.
fn find_completions(line: &str, extras: &[String]) -> (usize, Vec<String>) {
    let owned = |words: Vec<&str>| words.into_iter().map(String::from).collect::<Vec<_>>();
    let Some((command, rest)) = line.split_once(' ') else {
        return (
            0,
            owned(
                COMMANDS
                    .iter()
                    .map(|command| command.name)
                    .filter(|name| name.starts_with(line))
                    .collect(),
            ),
        );
    };
    let completes =
        find_command(command).map_or(CompletionKind::Nothing, |command| command.completion);
    let earlier = match completes {
        CompletionKind::Files | CompletionKind::Tracks => {
            &rest[..rest.len() - rest.trim_start().len()]
        }
        CompletionKind::Runs if !rest.trim_start().contains([' ', '=']) => {
            &rest[..rest.len() - rest.trim_start().len()]
        }
        _ => rest.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || c == '_'),
    };
    let word = &rest[earlier.len()..];
    let columns = Column::all_named().map(Column::name).collect();
    let mut offers = match completes {
        CompletionKind::Nothing => Vec::new(),
        CompletionKind::Expressions => {
            [owned(columns), owned(EventKind::LIVE.map(EventKind::name).into()), extras.into()]
                .concat()
        }
        CompletionKind::Events => {
            let kinds = EventKind::LIVE.iter().chain(EventKind::AFTERWARD).map(|kind| kind.name());
            owned(kinds.chain(["alarms"]).collect())
        }
        CompletionKind::Zones => owned(ZONE_WORDS.into()),
        CompletionKind::Views => View::ALL.map(|view| view.name().to_lowercase()).into(),
        CompletionKind::Runs if earlier.trim().is_empty() => {
            [owned(SETTINGS.iter().map(|setting| setting.name).collect()), path_completions(word)]
                .concat()
        }
        CompletionKind::Settings | CompletionKind::Runs => {
            owned(match name_value_pairs(&shell::split_words(earlier)).last() {
                Some((name, None)) => {
                    find_setting(name).map(|setting| setting.choices().to_vec()).unwrap_or_default()
                }
                _ => SETTINGS.iter().map(|setting| setting.name).collect(),
            })
        }
        CompletionKind::Files => path_completions(word),
        CompletionKind::Tracks => {
            [owned(SAMPLES.iter().map(|sample| sample.name).collect()), path_completions(word)]
                .concat()
        }
    };
    offers.retain(|offer| offer.starts_with(word));
    (line.len() - word.len(), offers)
}

fn path_completions(word: &str) -> Vec<String> {
    let (folder, begun) = word.split_at(word.rfind('/').map_or(0, |slash| slash + 1));
    let entries =
        std::fs::read_dir(shell::parse_path(if folder.is_empty() { "." } else { folder }))
            .into_iter()
            .flatten()
            .flatten();
    let offer = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let shown = name.starts_with(begun)
            && (begun.starts_with('.') || !name.starts_with('.'))
            && !name.contains(char::is_control);
        shown.then(|| format!("{folder}{name}{}", if entry.path().is_dir() { "/" } else { "" }))
    };
    let mut offers: Vec<String> = entries.filter_map(offer).take(MAX_FILES).collect();
    offers.sort();
    offers
}
