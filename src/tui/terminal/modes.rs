//! Putting the terminal into the inspector's modes, and back on every way out.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste};
use crossterm::terminal::{
    self, Clear, ClearType, DisableLineWrap, EnableLineWrap, EnterAlternateScreen,
    LeaveAlternateScreen,
};
use crossterm::{cursor, queue, style};

/// Enables reports of clicks, drags and the wheel. Crossterm's own command reports every idle
/// movement as well, which is costly on a slow link.
pub const MOUSE_ON: &[u8] = b"\x1b[?1000h\x1b[?1002h\x1b[?1006h";
pub const MOUSE_OFF: &[u8] = b"\x1b[?1006l\x1b[?1002l\x1b[?1000l";

/// Whether frames may be written. Restoring the terminal clears the flag first, so that no frame
/// can follow.
static IS_RAW_SCREEN_ACTIVE: AtomicBool = AtomicBool::new(false);

pub fn enter_raw_screen() -> io::Result<()> {
    // While the program was stopped, the shell may have left raw mode without crossterm knowing.
    terminal::disable_raw_mode()?;
    terminal::enable_raw_mode()?;
    IS_RAW_SCREEN_ACTIVE.store(true, Ordering::SeqCst);
    let mut out = io::stdout().lock();
    queue!(out, EnterAlternateScreen, DisableLineWrap, EnableBracketedPaste, cursor::Hide)?;
    out.flush()
}

/// Writes a frame, unless the terminal has been restored.
pub fn write_frame(bytes: &[u8]) -> io::Result<()> {
    let mut out = io::stdout().lock();
    if IS_RAW_SCREEN_ACTIVE.load(Ordering::SeqCst) {
        out.write_all(bytes)?;
    }
    out.flush()
}

/// Restores the terminal, then writes `exit_text`. Errors are ignored, as they mean that the
/// terminal is dead and there is nowhere to report them.
pub fn restore_terminal(exit_text: &str) {
    if IS_RAW_SCREEN_ACTIVE.swap(false, Ordering::SeqCst) {
        let _ = terminal::disable_raw_mode();
        let last_row = super::environment::screen_area().height - 1;
        let mut out = io::stdout().lock();
        let _ = out.write_all(MOUSE_OFF);
        let _ = queue!(
            out,
            style::SetAttribute(style::Attribute::Reset),
            DisableBracketedPaste,
            EnableLineWrap,
            // With no alternate screen, as in mosh and GNU screen, the last frame stays. The line
            // that the cursor ends on is cleared, whether or not the terminal moves it back.
            cursor::MoveTo(0, last_row),
            LeaveAlternateScreen,
            Clear(ClearType::FromCursorDown),
            cursor::Show
        );
        let _ = out.write_all(exit_text.as_bytes()).and_then(|()| out.flush());
    }
}

/// Makes a panic on any thread restore the terminal, report itself, and end the program.
pub fn restore_on_panic() {
    let previous_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        restore_terminal("");
        // Printing to a dead terminal would panic again, and abort.
        if writeln!(io::stderr()).is_ok() {
            previous_hook(panic);
        }
        std::process::exit(101);
    }));
}
