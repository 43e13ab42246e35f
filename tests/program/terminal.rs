//! The inspector in a pseudo-terminal, and every way in which it can exit.

mod exit;
mod keys;

use std::time::{Duration, Instant};

use rustix::process::Signal;

use crate::pty::Terminal;
use crate::{HEARTLINE, words};

const SECOND: Duration = Duration::from_secs(1);

#[test]
fn the_inspector_steps_plays_and_on_exit_prints_the_command_that_reopens_it() {
    let mut terminal = Terminal::inspector(&["--no-lift"]);
    terminal.send("\x1b[C\x1b[C\x1b[DL");
    terminal.wait_for("tick 11/");
    terminal.send("+++++ ");
    terminal.wait_for("finished");
    terminal.send(":set solver verlet\r:goto 777\rq");
    assert!(terminal.wait_for_exit().success() && terminal.is_restored());
    let command = terminal.screen().trim().to_owned();
    assert_eq!(command, "heartline circuit --solver verlet --no-lift --at 777");
    let mut reopened = Terminal::inspector(&words(&command)[1..]);
    reopened.wait_for("tick 777/");
    reopened.wait_for("verlet");
}

/// The inspector, started by a shell in `folder`.
fn inspector_in(folder: &std::path::Path, arguments: &str) -> Terminal {
    let script = format!("cd \"$1\" && exec \"$0\" {arguments}");
    let mut terminal =
        Terminal::spawn("sh", &["-c", &script, HEARTLINE, folder.to_str().unwrap()], &[], (80, 24));
    terminal.wait_for("tick ");
    terminal
}

#[test]
fn the_command_printed_on_exit_restores_the_whole_session() {
    let folder = tempfile::tempdir().unwrap();
    let commands = "plot speed, 2*height; break abs(g_lat) > 1 && t > 2; tolerance 1mm; goto 500; mark 300; zoom 2s 8s; view energy";
    let open_and_quit = |arguments: &str| {
        let mut terminal = inspector_in(folder.path(), arguments);
        terminal.wait_for("Ledger");
        terminal.wait_for("tick 500/1324");
        terminal.send(":break\r");
        terminal.wait_for("breakpoint 1");
        terminal.send("q");
        assert!(terminal.wait_for_exit().success());
        terminal.parser.screen().contents().trim().to_owned()
    };
    let line = open_and_quit(&format!(
        "camelback --trace leak --compare 'dt=0.01 solver=verlet' --do '{commands}'"
    ));
    for part in ["--trace leak", "solver=verlet", "--at 500"]
        .into_iter()
        .chain(commands.split("; ").filter(|command| *command != "goto 500"))
    {
        assert!(line.contains(part), "{part}: {line}");
    }
    assert_eq!(open_and_quit(line.strip_prefix("heartline ").unwrap()), line);
}

#[test]
fn the_command_printed_on_exit_works_with_dashes_and_quotes_in_names() {
    let folder = crate::temp_folder_with(&[("-old.csv", include_str!("../../samples/leak.csv"))]);
    // A name of the same length leaves the park's chunks as they are.
    let park = std::fs::read(crate::case_path("launch.nl2park")).unwrap();
    let utf16 = |name: &str| name.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>();
    let name_offset = park.windows(10).position(|bytes| bytes == utf16("First")).unwrap();
    for (file, name) in [("dash.nl2park", "-Max-"), ("quote.nl2park", "Max's")] {
        let mut renamed = park.clone();
        renamed[name_offset..name_offset + 10].copy_from_slice(&utf16(name));
        std::fs::write(folder.path().join(file), renamed).unwrap();
    }
    let open_and_quit = |arguments: &str| {
        let mut terminal = inspector_in(folder.path(), arguments);
        terminal.wait_until_solved();
        terminal.send("q");
        assert!(terminal.wait_for_exit().success(), "{arguments}");
        terminal.parser.screen().contents().trim().to_owned()
    };
    for (arguments, part) in [
        ("camelback --compare=-old.csv", "-old.csv"),
        ("dash.nl2park --coaster=-Max-", "-Max-"),
        (r#"camelback --compare "quote.nl2park coaster=\"Max's\"""#, "coaster"),
    ] {
        let line = open_and_quit(arguments);
        assert!(line.contains(part), "{line}");
        assert_eq!(open_and_quit(line.strip_prefix("heartline ").unwrap()), line);
    }
}

#[test]
fn the_command_printed_on_exit_keeps_a_change_to_a_zone() {
    let mut terminal = Terminal::inspector(&["camelback", "--do", "set zone1.speed 6; goto 900"]);
    terminal.wait_for("tick 900/");
    terminal.send("q");
    assert!(terminal.wait_for_exit().success());
    let line = terminal.parser.screen().contents();
    assert!(line.contains("set zone1.speed") && line.contains("goto 900"), "{line}");
}

#[test]
fn quitting_waits_for_an_export() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rows.csv");
    let mut terminal = Terminal::inspector(&["gap"]);
    terminal.send(&format!(":export {}\rq", path.display()));
    assert!(terminal.wait_for_exit().success());
    assert!(
        std::fs::read_to_string(path).unwrap()
            == crate::heartline(&words("run gap --csv -")).stdout
    );
}

#[test]
fn signals_and_ctrl_c_restore_the_terminal() {
    for (signal, status) in
        [(Some(Signal::TERM), 143), (Some(Signal::INT), 130), (Some(Signal::QUIT), 131), (None, 0)]
    {
        let mut terminal = Terminal::inspector(&["camelback"]);
        assert!(!terminal.is_restored());
        match signal {
            Some(signal) => terminal.signal(signal),
            None => terminal.send(":half a comm\x03"),
        }
        assert_eq!(terminal.wait_for_exit().code(), Some(status));
        assert!(terminal.is_restored());
    }
}

#[cfg(debug_assertions)]
#[test]
fn a_panic_restores_the_terminal_and_is_reported() {
    let env = [("HEARTLINE_PANIC_ON_INPUT", "1"), ("RUST_BACKTRACE", "0")];
    let mut terminal = Terminal::spawn(HEARTLINE, &["camelback"], &env, (80, 24));
    terminal.wait_for("tick ");
    terminal.send("l");
    assert_eq!(terminal.wait_for_exit().code(), Some(101));
    assert!(terminal.is_restored() && terminal.screen().contains("panicking as asked"));
}

#[test]
fn the_inspector_exits_within_a_second_of_a_hang_up() {
    // In the last script, the terminal belongs to a shell that lives on, so no signal ever comes.
    let scripts = ["exec \"$0\"", "trap '' HUP; exec \"$0\"", "trap '' HUP; \"$0\"; exit $?"];
    for (script, keys) in scripts.into_iter().flat_map(|script| [(script, ""), (script, " ")]) {
        let mut terminal = Terminal::spawn("sh", &["-c", script, HEARTLINE], &[], (80, 24));
        terminal.wait_until_solved();
        terminal.send(keys);
        terminal.watch(SECOND / 5);
        terminal.hang_up();
        let hung_up_at = Instant::now();
        while terminal.child.try_wait().unwrap().is_none() {
            assert!(hung_up_at.elapsed() < SECOND, "{script}");
            std::thread::sleep(Duration::from_millis(5));
        }
        assert_eq!(terminal.child.wait().unwrap().code(), Some(129), "{script}");
    }
}

#[test]
fn the_inspector_suspends_resumes_and_resizes() {
    let mut terminal = Terminal::inspector(&["camelback", "--at", "5"]);
    terminal.send("\x1a");
    terminal.wait_until("it to stop", |terminal| {
        terminal.status("State:").starts_with('T') && terminal.is_restored()
    });
    terminal.signal(Signal::CONT);
    terminal.wait_for("tick 5/");
    terminal.send("l");
    terminal.wait_for("tick 6/");
    terminal.resize(120, 40);
    terminal.wait_until("a larger frame", |terminal| {
        terminal.screen().lines().nth(38).is_some_and(|line| line.contains("tick 6/"))
    });
}

#[test]
fn a_paused_inspector_writes_nothing_and_uses_no_cpu() {
    let mut terminal = Terminal::inspector(&[]);
    terminal.wait_until_solved();
    // The trial rides go on after the ride is solved, for as long as a busy machine makes them.
    terminal.wait_until("two seconds with no output and no processor time", |terminal| {
        let before = terminal.cpu_time();
        terminal.watch(2 * SECOND) == 0 && terminal.cpu_time() - before <= 1
    });
    assert_eq!(terminal.watch(2 * SECOND), 0);
}

#[test]
fn three_thousand_keys_at_once_advance_three_thousand_ticks() {
    let mut terminal = Terminal::inspector(&[]);
    terminal.send(&"\x1b[C".repeat(3000));
    terminal.wait_for("tick 3000/");
    terminal.send(&format!("{}q", "l".repeat(3000)));
    terminal.wait_for_exit();
    assert!(terminal.screen().trim().ends_with("--at 6000"));
}

#[test]
fn a_key_that_arrives_in_two_parts_is_one_key() {
    let mut terminal = Terminal::inspector(&["--at", "100"]);
    for (parts, lag) in [
        (&["\x1b", "[C"][..], 2),
        (&["\x1b", "OC"], 2),
        (&["\x1b", "[6~"], 2),
        (&["\x1b", "[", "C"], 100),
        (&["\x1b", "[C"], 250),
    ] {
        for part in parts {
            terminal.send(part);
            std::thread::sleep(Duration::from_millis(lag));
        }
    }
    terminal.wait_for("tick 1104/");
    terminal.send(":half");
    terminal.wait_for(":half");
    terminal.send("\x1b");
    terminal.wait_for("q quit");
    terminal.send("\x1b[C");
    terminal.wait_for("tick 1105/");
    terminal.send("\x1b[200~/home/me/quarry.csv\x1b[201~");
    terminal.wait_for(":open /home/me/quarry.csv");
    assert!(terminal.parser.screen().bracketed_paste());
}

#[test]
fn a_terminal_with_no_size_falls_back_to_the_environment_or_the_default() {
    for (env, last_row) in [
        ([("COLUMNS", ""), ("LINES", "")], "[23;1H"),
        ([("COLUMNS", "100"), ("LINES", "30")], "[29;1H"),
    ] {
        let script = "stty rows 0 cols 0; exec \"$0\"";
        let mut terminal = Terminal::spawn("sh", &["-c", script, HEARTLINE], &env, (120, 40));
        terminal.wait_for("tick 0/");
        assert!(String::from_utf8_lossy(&terminal.output).contains(last_row));
        assert!(terminal.screen().lines().nth(31).unwrap().is_empty());
    }
}

#[test]
fn raw_mode_comes_back_after_a_stop_and_a_resize_is_seen_after_half_a_key() {
    let mut terminal = Terminal::inspector(&["camelback"]);
    terminal.signal(Signal::STOP);
    terminal.wait_until("it to stop", |terminal| terminal.status("State:").starts_with('T'));
    terminal.cook();
    terminal.signal(Signal::CONT);
    terminal.wait_until("raw mode", |terminal| !terminal.is_cooked());
    terminal.send("l\x1b[99;99;99z");
    terminal.wait_for("tick 1/");
    terminal.resize(120, 40);
    terminal.wait_until("a larger frame", |terminal| {
        terminal.screen().lines().nth(38).is_some_and(|line| line.contains("tick 1/"))
    });
}

#[test]
fn keys_are_answered_while_paused_whatever_the_bandwidth_cap() {
    let mut terminal = Terminal::spawn(HEARTLINE, &["--bandwidth", "1"], &[], (160, 48));
    terminal.wait_until_solved();
    // If the cap applied, these frames would take minutes.
    terminal.send("iiiiii");
    for second in 1..=40 {
        terminal.send("\x1b[6~");
        terminal.wait_for(&format!("tick {second}000/"));
    }
}

#[test]
fn on_a_slow_link_playback_keeps_real_time_and_keys_are_answered() {
    for round_trip in [None, Some(Duration::from_millis(150))] {
        let mut terminal = Terminal::spawn(HEARTLINE, &["--at", "17000"], &[], (120, 40));
        terminal.round_trip = round_trip;
        terminal.wait_until_solved();
        // Zoomed in this far, the charts scroll by a page several times a second.
        terminal.send("iiiiiii");
        terminal.watch(SECOND / 2);
        terminal.throttle = Some(10_000.0);
        terminal.send(" ");
        terminal.watch(4 * SECOND);
        terminal.send(" ");
        let pressed = Instant::now();
        terminal.wait_for("paused");
        assert!(pressed.elapsed() < 2 * SECOND, "{:?}", pressed.elapsed());
        terminal.watch(SECOND / 2);
        let played = terminal.ticks().unwrap().0 - 17_000;
        assert!((3700..4500).contains(&played), "{played}");
    }
}

#[test]
fn no_terminal_reply_is_left_for_the_shell_to_read() {
    let script = "\"$0\" >&2; echo ready; read -r line; echo \"read <$line>\"";
    let mut terminal = Terminal::spawn("sh", &["-c", script, HEARTLINE], &[], (80, 24));
    terminal.round_trip = Some(Duration::from_millis(300));
    terminal.wait_until_solved();
    terminal.send(" ");
    terminal.wait_until("several frames", |terminal| terminal.frames() > 8);
    terminal.send("q");
    terminal.wait_for("ready");
    terminal.watch(SECOND / 2);
    terminal.send("typed\r");
    terminal.wait_for("read <typed>");
}

#[test]
fn limited_terminals_get_ascii_or_no_colour() {
    let output_of_views = |args: &[&str], env: &[(&str, &str)]| {
        let mut terminal = Terminal::spawn(
            HEARTLINE,
            &[&["key-modes", "--at", "7000"], args].concat(),
            env,
            (80, 24),
        );
        terminal.wait_until_solved();
        for (keys, expected) in [
            ("2", "free fall"),
            ("3", "Ledger"),
            ("4", "in all"),
            ("5", "Indicative"),
            ("?", "Help"),
            ("?O", "Open"),
        ] {
            terminal.send(keys);
            terminal.wait_for(expected);
        }
        String::from_utf8_lossy(&terminal.output).into_owned()
    };
    let has_colour = |output: &str| {
        (31..37).any(|code| {
            output.contains(&format!("{code}m"))
                && [";", "["].iter().any(|before| output.contains(&format!("{before}{code}m")))
        })
    };
    assert!(
        output_of_views(&["--ascii"], &[]).is_ascii()
            && output_of_views(&[], &[("LC_ALL", "C")]).is_ascii()
    );
    let console = output_of_views(&[], &[("TERM", "linux")]);
    let vt100 = output_of_views(&[], &[("TERM", "vt100")]);
    assert!(console.is_ascii() && has_colour(&console) && vt100.is_ascii() && !has_colour(&vt100));
    assert!(
        has_colour(&output_of_views(&[], &[]))
            && !has_colour(&output_of_views(&[], &[("NO_COLOR", "1")]))
    );
}

#[test]
fn long_headless_work_shows_progress_on_a_terminal() {
    let mut terminal = Terminal::spawn(
        HEARTLINE,
        &words("run circuit --laps 1000 --max-time 100000"),
        &[],
        (80, 24),
    );
    terminal.wait_for("riding [");
}

/// Each row of a walk-through's table is what to type, and text that must then be on the screen.
#[test]
fn the_manuals_walk_throughs_work_as_written() {
    let pages = [
        include_str!("../../docs/inspector.md"),
        include_str!("../../docs/traces.md"),
        include_str!("../../docs/comparing.md"),
    ];
    let walk_throughs: Vec<&str> =
        pages.iter().flat_map(|page| page.split("\n    heartline ").skip(1)).collect();
    assert!(walk_throughs.len() >= 4);
    let folder = tempfile::tempdir().unwrap();
    for walk_through in walk_throughs {
        let mut terminal = inspector_in(folder.path(), walk_through.lines().next().unwrap());
        terminal.wait_until_solved();
        let steps: Vec<&str> =
            walk_through.lines().skip(4).take_while(|line| line.starts_with("| `")).collect();
        assert!((5..=10).contains(&steps.len()));
        for step in steps {
            let mut quoted = step.split('`').skip(1).step_by(2);
            let keys = quoted.next().unwrap();
            terminal.send(&if keys.starts_with(':') { format!("{keys}\r") } else { keys.into() });
            for text in quoted {
                // The text may wrap within a pane, so borders and line breaks count as spaces.
                let is_on_screen = |terminal: &mut Terminal| {
                    words(&terminal.screen().replace('│', " ")).join(" ").contains(text)
                };
                terminal.wait_until(text, is_on_screen);
            }
        }
    }
}
