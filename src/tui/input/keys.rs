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
    Extreme(bool),
    Speed(bool),
    Event(bool),
    Continue(bool),
    Parting,
    Worst,
    Narrow,
    Expand,
    Zoom(bool),
    WholeRide,
    Axis,
    Bulk,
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
    Ends,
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

const fn key(character: char) -> Key {
    Plain(Char(character))
}

/// What the user is trying to do. The help groups the keys and the commands by it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Task {
    Move,
    Find,
    Measure,
    SeeTrack,
    Step,
    Change,
    Files,
    Screen,
}

impl Task {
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
pub struct Binding {
    pub keys: &'static [(Key, Action)],
    pub help: &'static str,
    pub task: Task,
    /// The views whose help lists this binding first.
    pub views: &'static [View],
}

macro_rules! bindings {
    ($($task:ident { $($help:literal [$($view:ident)*] $($key:expr => $action:expr),+;)* })*) => {
        &[$($(Binding {
            keys: &[$(($key, { use Action::*; $action })),+],
            help: $help,
            task: Task::$task,
            views: &[$(View::$view),*],
        },)*)*]
    };
}

pub static BINDINGS: &[Binding] = bindings! {
    Move {
        "play or pause; reverse" [Ride Energy Rider] key(' ') => Play, key('r') => Reverse;
        "one tick back, on" [Ride Step Energy]
            Plain(Left) => Step(-1), Plain(Right) => Step(1), key('h') => Step(-1), key('l') => Step(1);
        "ten ticks back, on" [] key('H') => Step(-10), key('L') => Step(10);
        "one second back, on" [] Plain(PageUp) => Second(false), Plain(PageDown) => Second(true);
        "start, end" []
            Plain(Home) => Extreme(false), Plain(End) => Extreme(true),
            key('g') => Extreme(false), key('G') => Extreme(true);
        "play slower, faster" [Rider]
            key('-') => Speed(false), key('+') => Speed(true), key('=') => Speed(true);
    }
    Find {
        "previous, next event" [Ride Events Limits] key('[') => Event(false), key(']') => Event(true);
        "alarms, one kind, or all" [Events] key('a') => Narrow;
        "back, on to a breakpoint" [] key('C') => Continue(false), key('c') => Continue(true);
        "where runs part; worst" [Limits] key('d') => Parting, key('w') => Worst;
    }
    Measure {
        "zoom in, out; whole ride" [Ride Energy]
            key('i') => Zoom(true), key('o') => Zoom(false), key('0') => WholeRide;
        "time or distance axis" [] key('x') => Axis;
        "y: fit the bulk; out, in" [Energy]
            key('y') => Bulk, key('{') => ZoomY(false), key('}') => ZoomY(true);
        "mark; loop from the mark" [Energy] key('m') => Mark, key('p') => Loop;
    }
    SeeTrack {
        "projection; follow car" [Ride Limits] key('v') => Projection, key('f') => Follow;
        "colour by force or speed" [Rider] key('b') => Colouring;
        "turn the 3D track" [] key('<') => Turn(false), key('>') => Turn(true);
        "next seat; front vs back" [Rider Limits] key('t') => Seat, key('T') => Ends;
    }
    Step {
        "previous, next stage" [Step] key('S') => Stage(false), key('s') => Stage(true);
        "previous, next sub-step" [Step] key('U') => SubStep(false), key('u') => SubStep(true);
        "slide the probe along u" [Step] key(',') => Probe(false), key('.') => Probe(true);
    }
    Change {
        "run the solver again" [] key('R') => Rerun;
    }
    Files {
        "open a sample or file" [] key('O') => Open;
    }
    Screen {
        "view" []
            key('1') => Show(View::Ride), key('2') => Show(View::Step), key('3') => Show(View::Energy),
            key('4') => Show(View::Events), key('5') => Show(View::Limits), key('6') => Show(View::Rider);
        "next, previous pane" [] Plain(Tab) => NextPane(true), Plain(BackTab) => NextPane(false);
        "enlarge; go to event" [Ride Step Energy Events] Plain(KeyCode::Enter) => Enter;
        "tilt, scroll or select" [Step Events]
            Plain(Up) => Scroll(false), Plain(Down) => Scroll(true),
            key('k') => Scroll(false), key('j') => Scroll(true);
        "message or assumptions" [] key('e') => Expand;
        "command line" [] key(':') => Command;
        "mouse on or off" [] key('M') => Mouse;
        "help; close or cancel" [] key('?') => Help, Plain(Esc) => Close;
        "suspend; repaint" [] Ctrl('z') => Suspend, Ctrl('l') => Repaint;
        "quit" [] key('q') => Quit, Ctrl('c') => Quit;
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

impl Binding {
    pub fn label(&self) -> String {
        self.keys.iter().map(|(key, _)| key.label()).collect::<Vec<_>>().join(" ")
    }
}
