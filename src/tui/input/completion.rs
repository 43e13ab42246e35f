//! What Tab offers on the command line.

use super::commands::{COMMANDS, Completes, named};
use crate::text::shell;
use crate::tick::{Column, EventKind};
use crate::track::{SAMPLES, SETTINGS, ZONE_WORDS, name_value_pairs, find_setting};
use crate::tui::state::{Prompt, View};

const MAX_FILES: usize = 500;

/// Completes the word before the caret as far as it is certain, and after that cycles through
/// what it could be.
pub fn complete(prompt: &mut Prompt, forward: bool, extras: &[String]) {
    let count = prompt.offers.len();
    let (start, offers) = offers(prompt.split_at_caret().0, extras);
    let (start, word) = if count > 1 {
        let taken = prompt.offer_taken;
        let next = if forward {
            taken.map_or(0, |i| (i + 1) % count)
        } else {
            (taken.unwrap_or(0) + count - 1) % count
        };
        prompt.offer_taken = Some(next);
        (start, prompt.offers[next].clone())
    } else if let [only] = &offers[..] {
        (start, if only.ends_with('/') { only.clone() } else { format!("{only} ") })
    } else if let Some(first) = offers.first() {
        let shared = |&end: &usize| {
            first
                .get(..end)
                .is_some_and(|prefix| offers.iter().all(|offer| offer.starts_with(prefix)))
        };
        let word = first[..(0..=first.len()).rfind(shared).unwrap_or(0)].to_owned();
        prompt.offers = offers;
        (start, word)
    } else {
        return;
    };
    prompt.replace_to_caret(start, &word);
}

/// Returns where the last word of `line` starts, and its possible completions.
fn offers(line: &str, extras: &[String]) -> (usize, Vec<String>) {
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
    let completes = named(command).map_or(Completes::Nothing, |command| command.completes);
    let earlier = match completes {
        Completes::Files | Completes::Tracks => &rest[..rest.len() - rest.trim_start().len()],
        Completes::Runs if !rest.trim_start().contains([' ', '=']) => {
            &rest[..rest.len() - rest.trim_start().len()]
        }
        _ => rest.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || c == '_'),
    };
    let word = &rest[earlier.len()..];
    let columns = Column::all_named().map(Column::name).collect();
    let mut offers = match completes {
        Completes::Nothing => Vec::new(),
        Completes::Expressions => {
            [owned(columns), owned(EventKind::LIVE.map(EventKind::name).into()), extras.into()]
                .concat()
        }
        Completes::Events => {
            let kinds = EventKind::LIVE.iter().chain(EventKind::AFTERWARD).map(|kind| kind.name());
            owned(kinds.chain(["alarms"]).collect())
        }
        Completes::Zones => owned(ZONE_WORDS.into()),
        Completes::Views => View::ALL.map(|view| view.name().to_lowercase()).into(),
        Completes::Runs if earlier.trim().is_empty() => {
            [owned(SETTINGS.iter().map(|setting| setting.name).collect()), files(word)].concat()
        }
        Completes::Settings | Completes::Runs => {
            owned(match name_value_pairs(&shell::split_words(earlier)).last() {
                Some((name, None)) => find_setting(name)
                    .map(|setting| setting.choices().to_vec())
                    .unwrap_or_default(),
                _ => SETTINGS.iter().map(|setting| setting.name).collect(),
            })
        }
        Completes::Files => files(word),
        Completes::Tracks => {
            [owned(SAMPLES.iter().map(|sample| sample.name).collect()), files(word)].concat()
        }
    };
    offers.retain(|offer| offer.starts_with(word));
    (line.len() - word.len(), offers)
}

fn files(word: &str) -> Vec<String> {
    let (folder, begun) = word.split_at(word.rfind('/').map_or(0, |slash| slash + 1));
    let entries = std::fs::read_dir(shell::parse_path(if folder.is_empty() { "." } else { folder }))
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
