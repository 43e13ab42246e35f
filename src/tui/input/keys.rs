//! The one table of keys, which drives dispatch, the help overlay and the manual.

use crossterm::event::KeyCode::{self, *};

use crate::tui::state::View;

/// What a key does. A `bool` gives the direction: true is forward, down, right, in or faster.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    PlayOrPause,
    Reverse,
    StepTicks(i64),
    StepOneSecond(bool),
    StartOrEnd(bool),
    ChangeSpeed(bool),
    NextEvent(bool),
    ContinueToBreakpoint(bool),
    GoToDivergence,
    GoToWorst,
    CycleEventFilter,
    ExpandMessage,
    Zoom(bool),
    ShowWholeRide,
    SwitchAxis,
    FitWithoutOutliers,
    ZoomY(bool),
    ToggleMark,
    ToggleLoop,
    ShowView(View),
    NextPane(bool),
    Enter,
    CycleProjection,
    ToggleCameraFollow,
    CycleColouring,
    NextSeat,
    CompareEndCars,
    TurnCamera(bool),
    Scroll(bool),
    NextStage(bool),
    NextSubStep(bool),
    MoveProbe(bool),
    OpenPicker,
    Rerun,
    OpenPrompt,
    ToggleMouse,
    OpenHelp,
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
    pub category: HelpCategory,
    /// The views whose help lists this binding first.
    pub views: &'static [View],
}

/// Each entry is the help text, the views that list it first, and the keys with their actions.
macro_rules! bindings {
    ($($category:ident { $($help:literal [$($view:ident)*] $($key:expr => $action:expr),+;)* })*) => {
        &[$($(KeyBinding {
            keys: &[$(($key, { use Action::*; $action })),+],
            help: $help,
            category: HelpCategory::$category,
            views: &[$(View::$view),*],
        },)*)*]
    };
}

pub static BINDINGS: &[KeyBinding] = bindings! {
    Move {
        "play or pause; reverse" [Ride Energy Rider]
            char_key(' ') => PlayOrPause, char_key('r') => Reverse;
        "one tick back, on" [Ride Step Energy]
            Plain(Left) => StepTicks(-1), Plain(Right) => StepTicks(1),
            char_key('h') => StepTicks(-1), char_key('l') => StepTicks(1);
        "ten ticks back, on" [] char_key('H') => StepTicks(-10), char_key('L') => StepTicks(10);
        "one second back, on" []
            Plain(PageUp) => StepOneSecond(false), Plain(PageDown) => StepOneSecond(true);
        "start, end" []
            Plain(Home) => StartOrEnd(false), Plain(End) => StartOrEnd(true),
            char_key('g') => StartOrEnd(false), char_key('G') => StartOrEnd(true);
        "play slower, faster" [Rider]
            char_key('-') => ChangeSpeed(false), char_key('+') => ChangeSpeed(true),
            char_key('=') => ChangeSpeed(true);
    }
    Find {
        "previous, next event" [Ride Events Limits]
            char_key('[') => NextEvent(false), char_key(']') => NextEvent(true);
        "alarms, one kind, or all" [Events] char_key('a') => CycleEventFilter;
        "back, on to a breakpoint" []
            char_key('C') => ContinueToBreakpoint(false),
            char_key('c') => ContinueToBreakpoint(true);
        "first difference; worst" [Limits]
            char_key('d') => GoToDivergence, char_key('w') => GoToWorst;
    }
    Measure {
        "zoom in, out; whole ride" [Ride Energy]
            char_key('i') => Zoom(true), char_key('o') => Zoom(false),
            char_key('0') => ShowWholeRide;
        "time or distance axis" [] char_key('x') => SwitchAxis;
        "y: middle 90%; out, in" [Energy]
            char_key('y') => FitWithoutOutliers, char_key('{') => ZoomY(false),
            char_key('}') => ZoomY(true);
        "mark; loop from the mark" [Energy]
            char_key('m') => ToggleMark, char_key('p') => ToggleLoop;
    }
    SeeTrack {
        "projection; follow car" [Ride Limits]
            char_key('v') => CycleProjection, char_key('f') => ToggleCameraFollow;
        "colour by force or speed" [Rider] char_key('b') => CycleColouring;
        "turn the 3D track" []
            char_key('<') => TurnCamera(false), char_key('>') => TurnCamera(true);
        "next seat; front vs back" [Rider Limits]
            char_key('t') => NextSeat, char_key('T') => CompareEndCars;
    }
    Step {
        "previous, next stage" [Step]
            char_key('S') => NextStage(false), char_key('s') => NextStage(true);
        "previous, next sub-step" [Step]
            char_key('U') => NextSubStep(false), char_key('u') => NextSubStep(true);
        "slide the probe along u" [Step]
            char_key(',') => MoveProbe(false), char_key('.') => MoveProbe(true);
    }
    Change {
        "run the solver again" [] char_key('R') => Rerun;
    }
    Files {
        "open a sample or file" [] char_key('O') => OpenPicker;
    }
    Screen {
        "view" []
            char_key('1') => ShowView(View::Ride), char_key('2') => ShowView(View::Step),
            char_key('3') => ShowView(View::Energy),
            char_key('4') => ShowView(View::Events), char_key('5') => ShowView(View::Limits),
            char_key('6') => ShowView(View::Rider);
        "next, previous pane" [] Plain(Tab) => NextPane(true), Plain(BackTab) => NextPane(false);
        "enlarge; go to event" [Ride Step Energy Events] Plain(KeyCode::Enter) => Enter;
        "tilt, scroll or select" [Step Events]
            Plain(Up) => Scroll(false), Plain(Down) => Scroll(true),
            char_key('k') => Scroll(false), char_key('j') => Scroll(true);
        "message or assumptions" [] char_key('e') => ExpandMessage;
        "command line" [] char_key(':') => OpenPrompt;
        "mouse on or off" [] char_key('M') => ToggleMouse;
        "help; close or cancel" [] char_key('?') => OpenHelp, Plain(Esc) => Close;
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
