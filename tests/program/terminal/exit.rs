//! The state in which the inspector leaves the terminal and the shell when it exits.

use std::time::Duration;

use rustix::process::Signal;

use crate::HEARTLINE;
use crate::pty::Terminal;

/// Starts the inspector in a shell that, after it exits, reads one line and echoes it.
fn inspector_then_prompt(round_trip: Duration) -> Terminal {
    let script = "\"$0\" camelback; echo ready; read -r line; echo \"read <$line>\"";
    let mut terminal = Terminal::spawn("sh", &["-c", script, HEARTLINE], &[], (80, 24));
    terminal.round_trip = Some(round_trip);
    terminal.wait_for("tick ");
    terminal
}

#[track_caller]
fn assert_quits_to_a_clean_prompt(mut terminal: Terminal) {
    terminal.send("q");
    terminal.wait_for("ready");
    terminal.wait_until("the last answer", |terminal| terminal.owes_no_answer());
    terminal.send("typed\r");
    terminal.wait_for("read <");
    terminal.wait_for_exit();
    assert!(terminal.screen().contains("read <typed>"), "{}", terminal.screen());
}

#[test]
fn quitting_waits_for_a_slow_first_terminal_reply() {
    assert_quits_to_a_clean_prompt(inspector_then_prompt(Duration::from_millis(700)));
}

#[test]
fn quitting_waits_for_a_terminal_reply_delayed_by_a_stalled_link() {
    let mut terminal = inspector_then_prompt(Duration::ZERO);
    terminal.wait_until_solved();
    terminal.round_trip = Some(Duration::from_secs(3));
    terminal.send("l");
    terminal.wait_until("a query", |terminal| !terminal.owes_no_answer());
    assert_quits_to_a_clean_prompt(terminal);
}

#[test]
fn a_terminal_that_never_replies_is_still_restored() {
    let mut terminal = Terminal::spawn(HEARTLINE, &["camelback"], &[], (80, 24));
    terminal.round_trip = None;
    terminal.wait_for("tick ");
    terminal.send("q");
    assert!(terminal.wait_for_exit().success() && terminal.is_restored());
}

#[test]
fn with_no_alternate_screen_the_command_is_on_a_clean_line() {
    let mut terminal = Terminal::inspector(&["camelback", "--at", "1004"]);
    terminal.wait_until_solved();
    terminal.send("l");
    terminal.wait_for("tick 1005/");
    terminal.send("q");
    terminal.wait_for_exit();
    // Some such terminals ignore the switch, and some only save the cursor and restore it.
    for (on, off) in [("", ""), ("\x1b7", "\x1b8")] {
        let output = String::from_utf8_lossy(&terminal.output);
        let output = output.replace("\x1b[?1049h", on).replace("\x1b[?1049l", off);
        let mut plain = vt100::Parser::new(24, 80, 0);
        plain.process(format!("$ ls\r\n$ heartline\r\n{output}").as_bytes());
        let lines: Vec<String> = plain.screen().rows(0, 80).collect();
        let last = lines.iter().rfind(|line| !line.trim().is_empty()).unwrap();
        assert_eq!(last.trim_end(), "heartline camelback --at 1005", "{lines:#?}");
    }
}

/// A stopped process finds the hang-up and SIGCONT waiting together, which makes the two race.
#[test]
fn a_hang_up_is_never_reported_as_a_failure() {
    for _ in 0..20 {
        let script = "trap '' HUP; exec \"$0\" camelback";
        let mut terminal = Terminal::spawn("sh", &["-c", script, HEARTLINE], &[], (80, 24));
        terminal.wait_for("tick ");
        terminal.signal(Signal::STOP);
        terminal.wait_until("it to stop", |terminal| terminal.status("State:").starts_with('T'));
        terminal.hang_up();
        assert_eq!(terminal.child.wait().unwrap().code(), Some(129));
    }
}
