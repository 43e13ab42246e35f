//! The one table of keys, which drives dispatch, the help overlay and the manual.

use crossterm::event::KeyCode::{self, *};

use crate::tui::state::View;

/// What a key does. A `bool` gives the direction: true is forward, up, in or more.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Play,
    Reverse,
    Step(i64),
    Second(bool),
    StartOrEnd(bool),
    Speed(bool),
    Event(bool),
    Continue(bool),
    Divergence,
    Worst,
    CycleEventFilter,
    Expand,
    Zoom(bool),
    WholeRide,
    Axis,
    FitWithoutOutliers,
    ZoomY(bool),
    Mark,
    Loop,
    Show(View),
    NextPane(bool),
    Enter,
    Projection,
    Follow,
    Colouring,
    Seat,
    CompareEndCars,
    Turn(bool),
    Scroll(bool),
    Stage(bool),
    SubStep(bool),
    Probe(bool),
    Open,
    Rerun,
    Command,
    Mouse,
    Help,
    Close,
    Quit,
    Suspend,
    Repaint,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Key {
    Plain(KeyCode),
    Ctrl(char),
}

use Key::{Ctrl, Plain};

const fn char_key(character: char) -> Key {
    Plain(Char(character))
}

/// What the user is trying to do. The help groups the keys and the commands by it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum HelpCategory {
    Move,
    Find,
    Measure,
    SeeTrack,
    Step,
    Change,
    Files,
    Screen,
}

impl HelpCategory {
    pub const ALL: [(Self, &str); 8] = [
        (Self::Move, "Move through the ride"),
        (Self::Find, "Find what is wrong"),
        (Self::Measure, "Chart and measure"),
        (Self::SeeTrack, "See the track and the train"),
        (Self::Step, "Take a step apart"),
        (Self::Change, "Change and compare"),
        (Self::Files, "Open and save"),
        (Self::Screen, "Get around"),
    ];
}

/// One line of the help.
pub struct KeyBinding {
    pub keys: &'static [(Key, Action)],
    pub help: &'static str,
    pub task: HelpCategory,
    /// The views whose help lists this binding first.
    pub views: &'static [View],
}

macro_rules! bindings {
    ($($task:ident { $($help:literal [$($view:ident)*] $($key:expr => $action:expr),+;)* })*) => {
        &[$($(KeyBinding {
            keys: &[$(($key, { use Action::*; $action })),+],
            help: $help,
            task: HelpCategory::$task,
            views: &[$(View::$view),*],
        },)*)*]
    };
}

pub static BINDINGS: &[KeyBinding] = bindings! {
    Move {
        "play or pause; reverse" [Ride Energy Rider] char_key(' ') => Play, char_key('r') => Reverse;
        "one tick back, on" [Ride Step Energy]
            Plain(Left) => Step(-1), Plain(Right) => Step(1), char_key('h') => Step(-1), char_key('l') => Step(1);
        "ten ticks back, on" [] char_key('H') => Step(-10), char_key('L') => Step(10);
        "one second back, on" [] Plain(PageUp) => Second(false), Plain(PageDown) => Second(true);
        "start, end" []
            Plain(Home) => StartOrEnd(false), Plain(End) => StartOrEnd(true),
            char_key('g') => StartOrEnd(false), char_key('G') => StartOrEnd(true);
        "play slower, faster" [Rider]
            char_key('-') => Speed(false), char_key('+') => Speed(true), char_key('=') => Speed(true);
    }
    Find {
        "previous, next event" [Ride Events Limits] char_key('[') => Event(false), char_key(']') => Event(true);
        "alarms, one kind, or all" [Events] char_key('a') => CycleEventFilter;
        "back, on to a breakpoint" [] char_key('C') => Continue(false), char_key('c') => Continue(true);
        "where runs part; worst" [Limits] char_key('d') => Divergence, char_key('w') => Worst;
    }
    Measure {
        "zoom in, out; whole ride" [Ride Energy]
            char_key('i') => Zoom(true), char_key('o') => Zoom(false), char_key('0') => WholeRide;
        "time or distance axis" [] char_key('x') => Axis;
        "y: fit the bulk; out, in" [Energy]
            char_key('y') => FitWithoutOutliers, char_key('{') => ZoomY(false), char_key('}') => ZoomY(true);
        "mark; loop from the mark" [Energy] char_key('m') => Mark, char_key('p') => Loop;
    }
    SeeTrack {
        "projection; follow car" [Ride Limits] char_key('v') => Projection, char_key('f') => Follow;
        "colour by force or speed" [Rider] char_key('b') => Colouring;
        "turn the 3D track" [] char_key('<') => Turn(false), char_key('>') => Turn(true);
        "next seat; front vs back" [Rider Limits] char_key('t') => Seat, char_key('T') => CompareEndCars;
    }
    Step {
        "previous, next stage" [Step] char_key('S') => Stage(false), char_key('s') => Stage(true);
        "previous, next sub-step" [Step] char_key('U') => SubStep(false), char_key('u') => SubStep(true);
        "slide the probe along u" [Step] char_key(',') => Probe(false), char_key('.') => Probe(true);
    }
    Change {
        "run the solver again" [] char_key('R') => Rerun;
    }
    Files {
        "open a sample or file" [] char_key('O') => Open;
    }
    Screen {
        "view" []
            char_key('1') => Show(View::Ride), char_key('2') => Show(View::Step), char_key('3') => Show(View::Energy),
            char_key('4') => Show(View::Events), char_key('5') => Show(View::Limits), char_key('6') => Show(View::Rider);
        "next, previous pane" [] Plain(Tab) => NextPane(true), Plain(BackTab) => NextPane(false);
        "enlarge; go to event" [Ride Step Energy Events] Plain(KeyCode::Enter) => Enter;
        "tilt, scroll or select" [Step Events]
            Plain(Up) => Scroll(false), Plain(Down) => Scroll(true),
            char_key('k') => Scroll(false), char_key('j') => Scroll(true);
        "message or assumptions" [] char_key('e') => Expand;
        "command line" [] char_key(':') => Command;
        "mouse on or off" [] char_key('M') => Mouse;
        "help; close or cancel" [] char_key('?') => Help, Plain(Esc) => Close;
        "suspend; repaint" [] Ctrl('z') => Suspend, Ctrl('l') => Repaint;
        "quit" [] char_key('q') => Quit, Ctrl('c') => Quit;
    }
};

impl Key {
    pub fn action(self) -> Option<Action> {
        BINDINGS
            .iter()
            .flat_map(|binding| binding.keys)
            .find(|(key, _)| *key == self)
            .map(|(_, action)| *action)
    }

    fn label(self) -> String {
        match self {
            Ctrl(letter) => format!("^{}", letter.to_ascii_uppercase()),
            Plain(Char(' ')) => "Space".into(),
            Plain(Char(character)) => character.into(),
            Plain(Left) => "←".into(),
            Plain(Right) => "→".into(),
            Plain(Up) => "↑".into(),
            Plain(Down) => "↓".into(),
            Plain(PageUp) => "PgUp".into(),
            Plain(PageDown) => "PgDn".into(),
            Plain(BackTab) => "S-Tab".into(),
            Plain(named) => format!("{named:?}"),
        }
    }
}

impl KeyBinding {
    pub fn label(&self) -> String {
        self.keys.iter().map(|(key, _)| key.label()).collect::<Vec<_>>().join(" ")
    }
}
