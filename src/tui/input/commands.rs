//! The one table of commands, and what each does.

use std::path::PathBuf;

use crate::ride::{BreakSearch, Breakpoint, Column};
use crate::text::{Quantity, Unit, quoted, suggestion};
use crate::track::{Overrides, SETTINGS, Setting, setting_named};
use crate::tui::state::{App, Export, Overlay, Pane, View};

/// The kind of word that a command takes, for Tab to offer.
#[derive(Clone, Copy, PartialEq)]
pub enum Completes {
    Nothing,
    Columns,
    Conditions,
    Settings,
    Files,
    Tracks,
}

pub struct Command {
    pub name: &'static str,
    pub example: &'static str,
    pub help: &'static str,
    pub(super) completes: Completes,
    run: fn(&mut App, &str) -> Result<(), String>,
}

macro_rules! commands {
    ($($name:literal $example:literal $help:literal $completes:ident $run:expr;)*) => {
        &[$(Command { name: $name, example: $example, help: $help, completes: Completes::$completes, run: $run }),*]
    };
}

pub static COMMANDS: &[Command] = commands! {
    "goto" "6420" "go to a tick, 6.4s or 118m; +100 is relative" Nothing goto;
    "break" "g_vert > 4" "stop where this becomes true; alone, list them" Conditions add_breakpoint;
    "delete" "1" "remove a breakpoint; alone, all of them" Nothing delete;
    "set" "dt 0.01" "change a setting, or undo it with `default`" Settings set;
    "compare" "solver=verlet" "overlay a second run; alone, remove it" Settings compare;
    "plot" "speed" "chart any column; alone, remove the chart" Columns plot;
    "export" "ride.csv" "write every tick, or the marked range" Files export;
    "open" "launch" "open a sample or a file" Tracks open;
    "help" "" "show the help" Nothing |app, _| { app.overlay = Some(Overlay::Help); Ok(()) };
    "quit" "" "leave" Nothing |app, _| { app.quit(); Ok(()) };
};

/// The command that `word` begins. No two begin with the same letter.
pub fn named(word: &str) -> Option<&'static Command> {
    COMMANDS.iter().find(|command| command.name.starts_with(&word.to_lowercase()))
}

pub fn execute(app: &mut App, line: &str) {
    let (word, rest) = line.split_once(' ').unwrap_or((line, ""));
    let outcome = match named(word) {
        _ if word.is_empty() => Ok(()),
        Some(command) => (command.run)(app, rest.trim()),
        None if word.starts_with(|c: char| c.is_ascii_digit() || "+-".contains(c)) => {
            goto(app, line)
        }
        None => Err(format!(
            "there is no command {}; {}",
            quoted(word),
            suggestion(word, COMMANDS.iter().map(|c| c.name))
        )),
    };
    if let Err(message) = outcome {
        app.complain(message);
    }
}

/// With a sign, the place is counted from the cursor.
fn goto(app: &mut App, place: &str) -> Result<(), String> {
    app.go(app.goal_for(place.parse()?, place.starts_with(['+', '-'])));
    Ok(())
}

fn add_breakpoint(app: &mut App, condition: &str) -> Result<(), String> {
    if !condition.is_empty() {
        let added: Breakpoint = condition.parse()?;
        let breakpoints = app.breaks.breakpoints.iter().cloned().chain([added]).collect();
        app.breaks = BreakSearch::new(app.track(), breakpoints);
    }
    list_breakpoints(app);
    Ok(())
}

fn delete(app: &mut App, which: &str) -> Result<(), String> {
    let mut breakpoints = app.breaks.breakpoints.clone();
    match which.parse::<usize>() {
        _ if which.is_empty() => breakpoints.clear(),
        Ok(number) if (1..=breakpoints.len()).contains(&number) => {
            _ = breakpoints.remove(number - 1)
        }
        _ => {
            return Err(format!(
                "there is no breakpoint {}; `:break` lists their numbers",
                quoted(which)
            ));
        }
    }
    app.breaks = BreakSearch::new(app.track(), breakpoints);
    list_breakpoints(app);
    Ok(())
}

fn list_breakpoints(app: &mut App) {
    let listed: Vec<String> = (1..)
        .zip(&app.breaks.breakpoints)
        .map(|(number, breakpoint)| format!("{number}: {breakpoint}{}", breakpoint.units()))
        .collect();
    match &listed[..] {
        [] => app.tell("there are no breakpoints"),
        listed => app
            .tell(format!("c continues to, and C goes back to, breakpoint {}", listed.join(", "))),
    }
}

/// A unit that stands apart, as in `5 ms`, is kept with its number.
pub fn words(text: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    for word in text.split([' ', '=']).filter(|word| !word.is_empty()) {
        match words.last_mut().filter(|last| Quantity::parse(last).is_some()) {
            Some(number) if Unit::named(word).is_some() => *number += word,
            _ => words.push(word.into()),
        }
    }
    words
}

/// Applies `name value` or `name=value` pairs. The value `default` takes a setting out again.
fn apply(settings: &mut Overrides, text: &str) -> Result<(), String> {
    for pair in words(text).chunks(2) {
        let setting = setting_named(&pair[0])?;
        match pair.get(1).map(String::as_str) {
            Some("default") => settings.put(setting, None),
            Some(value) => settings.set(setting.name, value)?,
            None => {
                return Err(format!("{} needs a value; give {}", setting.name, setting.range()));
            }
        }
    }
    Ok(())
}

fn set(app: &mut App, text: &str) -> Result<(), String> {
    let in_force = &app.track().settings;
    let shown = |setting: &Setting| Some(format!("{}={}", setting.name, in_force.get(setting)?));
    match &words(text)[..] {
        [] => app.tell(SETTINGS.iter().filter_map(shown).collect::<Vec<_>>().join("  ")),
        [name] => {
            let setting = setting_named(name)?;
            let now = shown(setting).unwrap_or(format!("{} is not set", setting.name));
            app.tell(format!("{now}. {}. Give {}.", setting.about, setting.range()));
        }
        _ => {
            let mut order = app.order();
            apply(&mut order.flags, text)?;
            app.load(order, format!("set {text}"));
        }
    }
    Ok(())
}

fn compare(app: &mut App, text: &str) -> Result<(), String> {
    let mut order = app.order();
    if matches!(text, "" | "off") {
        order
            .compare
            .take()
            .ok_or("say how the second run differs, as in `:compare solver=verlet`")?;
        app.load(order, "the second run is removed".into());
    } else {
        apply(order.compare.insert(Overrides::default()), text)?;
        app.load(order, format!("the dotted run has {text}; d goes to where the two first part"));
    }
    Ok(())
}

fn plot(app: &mut App, name: &str) -> Result<(), String> {
    app.plot = match (name, app.plot) {
        ("", None) => return Err("name a column, as in `:plot speed`; Tab lists them".into()),
        ("" | "off", _) => None,
        _ => Some(Column::named(name)?),
    };
    app.show(View::Ride);
    if app.plot.is_some() {
        app.focus = Pane::Plot;
    }
    Ok(())
}

/// A path as a shell would take it: without quotes round it, and with `~` for home.
pub fn path(text: &str) -> PathBuf {
    let text = text.trim_matches(['"', '\'']);
    let from_home = text.strip_prefix("~/").zip(std::env::home_dir());
    from_home.map_or(text.into(), |(rest, home)| home.join(rest))
}

fn export(app: &mut App, file: &str) -> Result<(), String> {
    if app.export.is_some() {
        return Err("another export is still being written; wait for it".into());
    }
    // A pipe or a device could block the inspector, or write over its screen.
    let file = path(file);
    if matches!(file.to_str(), Some("" | "-")) || (file.exists() && !file.is_file()) {
        return Err("name an ordinary file, as in `:export ride.csv`".into());
    }
    let [first, last] = app.marked_range().unwrap_or([0, u64::MAX]);
    app.start_export(
        Export::new(file, app.run.history.at(first), last).map_err(|error| error.to_string())?,
    );
    Ok(())
}

fn open(app: &mut App, track: &str) -> Result<(), String> {
    match path(track) {
        _ if track.is_empty() => app.overlay = Some(Overlay::Picker(0)),
        track
            if track.as_os_str() == "-"
                || (track.exists() && !track.is_file() && !track.is_dir()) =>
        {
            return Err(
                "the inspector can open only a sample or an ordinary file; save the track to one"
                    .into(),
            );
        }
        track => app.open(track),
    }
    Ok(())
}
