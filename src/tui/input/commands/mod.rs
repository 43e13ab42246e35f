//! The one table of commands, and running a line of them.

mod files;
mod runs;
mod viewing;
mod zones;

use super::HelpCategory;
use super::error::CommandError;
use crate::text::{did_you_mean, quote_for_message};
use crate::track::{ZONE_KEYWORDS, find_setting};
use crate::tui::state::{App, Modal};

/// The kind of word that a command takes, for Tab to offer.
#[derive(Clone, Copy, PartialEq)]
pub enum CompletionKind {
    Nothing,
    Expressions,
    Settings,
    /// A second run, given as settings or as a file.
    Runs,
    Views,
    Events,
    Zones,
    Files,
    Tracks,
}

pub struct PromptCommand {
    pub category: HelpCategory,
    pub name: &'static str,
    pub example: &'static str,
    pub help: &'static str,
    pub(super) completion: CompletionKind,
    run: fn(&mut App, &str) -> Result<(), CommandError>,
}

/// Each entry is the help category, name, example argument, help text, completion kind and handler.
macro_rules! commands {
    ($($category:ident $name:literal $example:literal $help:literal $completion:ident $run:expr;)*) => {
        &[$(PromptCommand { category: HelpCategory::$category, name: $name, example: $example, help: $help, completion: CompletionKind::$completion, run: $run }),*]
    };
}

pub static COMMANDS: &[PromptCommand] = commands! {
    Move "goto" "6420" "go to a tick, 6.4s or 118m; +100 is relative" Nothing viewing::goto_command;
    Find "break" "g_vert > 4" "stop where this becomes true; alone, list them" Expressions viewing::add_breakpoint;
    Find "delete" "1" "remove a breakpoint; alone, all of them" Nothing viewing::delete_breakpoint;
    Change "set" "dt 0.01" "change a setting, or undo it with `default`" Settings runs::set_command;
    Change "compare" "solver=verlet" "overlay settings or a file; alone, remove it" Runs runs::compare_command;
    Measure "plot" "speed, height" "chart up to four expressions; alone, remove them" Expressions runs::plot_command;
    Measure "print" "e_kin + e_pot" "show expressions at the cursor" Expressions viewing::print_expressions;
    Change "trace" "mine.csv" "follow a solver's output; alone, solve again" Files runs::trace_command;
    Change "tolerance" "1cm" "the smallest difference that d finds; 0 is any" Nothing viewing::set_tolerance;
    Change "shift" "2.5s" "move a recording in time; alone, fit it" Nothing runs::shift_command;
    Screen "view" "step" "show a view" Views viewing::show_view;
    Measure "zoom" "4s 6s" "chart this stretch, in s or m; alone, all" Nothing viewing::set_zoom;
    Measure "mark" "1200" "put the mark on a tick; alone, clear it" Nothing viewing::set_mark;
    Change "zone" "brake 120m 150m 5" "from, to, speed; or lift, launch or remove" Zones zones::zone_command;
    Files "export" "ride.csv" "write the ticks, or an .html, .svg or .png" Files files::export_command;
    Find "events" "airtime" "list one kind, or alarms; alone, all" Events viewing::filter_events;
    Files "save" "ride.json" "write the track with its settings and zones" Files files::save_command;
    Files "open" "launch" "open a sample or a file" Tracks files::open_command;
    Change "optimise" "2m" "reshape the track within this distance; or `off`" Nothing runs::optimise_command;
    Screen "help" "" "show the help" Nothing |app, _| { app.view_state.modal = Some(Modal::Help); Ok(()) };
    Measure "hide" "lat long" "hide or show traces; alone, show them all" Expressions viewing::hide_traces;
    Screen "quit" "" "leave" Nothing |app, _| { app.quit(); Ok(()) };
};

/// The first command whose name starts with `word`.
pub fn find_command(word: &str) -> Option<&'static PromptCommand> {
    let word = word.to_lowercase().replace("optimiz", "optimis");
    COMMANDS.iter().find(|command| command.name.starts_with(&word))
}

pub fn execute_line(app: &mut App, line: &str) {
    let (word, rest) = line.split_once(' ').unwrap_or((line, ""));
    let outcome = match find_command(word) {
        _ if word.is_empty() => Ok(()),
        Some(command) => (command.run)(app, rest.trim()),
        None if word.starts_with(|c: char| c.is_ascii_digit() || "+-".contains(c)) => {
            viewing::goto_command(app, line)
        }
        None if find_setting(word).is_ok() => {
            Err(format!("{word} is a setting; try `:set {line}`").into())
        }
        None if ZONE_KEYWORDS[..3].contains(&word) => {
            Err(format!("try `:zone {word} 0m 60m 5`, with its start, end and speed").into())
        }
        None => Err(format!(
            "there is no command {}; {}",
            quote_for_message(word),
            did_you_mean(word, COMMANDS.iter().map(|command| command.name))
        )
        .into()),
    };
    if let Err(error) = outcome {
        app.messages.show_error(error);
    }
}

/// Runs the commands of `--do`, each once the one before has done its work. An error stops them.
pub fn run_script(app: &mut App) {
    while app.is_ready_for_script()
        && let Some(line) = app.script.pop_front()
    {
        // The message about assumptions is restored if the command shows none of its own.
        let earlier = app.messages.latest.take();
        execute_line(app, line.trim().trim_start_matches(':'));
        if app.messages.latest.as_ref().is_some_and(|message| message.is_error) {
            app.script.clear();
        } else if app.messages.latest.is_none() {
            app.messages.latest = earlier;
        }
    }
}
