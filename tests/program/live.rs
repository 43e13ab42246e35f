//! A solver that is still running, in a pseudo-terminal: pipes, growing files and `--exec`.

use std::fs::{self, File};
use std::io::Write;
use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use rustix::process::Signal;
use tempfile::TempDir;

use crate::pty::{HEARTLINE, Terminal};
use crate::temp_folder_with;

const HEADER: &str = "t,x,y,z,speed\n";

/// CSV rows for `ticks` of a pendulum by semi-implicit Euler. Its angle jumps on `bug_tick`.
fn pendulum(ticks: Range<u32>, bug_tick: Option<u32>) -> String {
    let dt = 1.0 / 60.0;
    let mut angle: f64 = 1.2;
    let mut rate = 0.0;
    let mut text = String::new();
    for tick in 0..ticks.end {
        let [t, x, y] = [f64::from(tick) * dt, 10.0 * angle.sin(), -10.0 * angle.cos()];
        if ticks.contains(&tick) {
            text += &format!("{t:.6},{x:.6},{y:.6},0,{:.6}\n", 10.0 * rate);
        }
        rate -= 0.981 * angle.sin() * dt;
        angle += rate * dt - if bug_tick == Some(tick + 1) { 0.05 } else { 0.0 };
    }
    text
}

/// Runs a shell `line` in a `folder`, with the program as `$HEARTLINE`.
fn shell(folder: &TempDir, line: &str) -> Terminal {
    let line = format!("cd '{}' && {line}", folder.path().display());
    Terminal::spawn("sh", &["-c", &line], &[("HEARTLINE", HEARTLINE)], (120, 30))
}

/// Starts the inspector on a named pipe as standard input. Also returns the pipe's writing end and
/// the folder that holds it.
fn inspector_on_pipe(flags: &str) -> (Terminal, File, TempDir) {
    let folder = temp_folder_with(&[]);
    let mut terminal =
        shell(&folder, &format!("mkfifo pipe && exec $HEARTLINE --trace - {flags} < pipe"));
    let path = folder.path().join("pipe");
    terminal.wait_until("the pipe", |_| path.exists());
    let pipe = File::options().write(true).open(path).unwrap();
    terminal.wait_for("Waiting for the first row");
    (terminal, pipe, folder)
}

fn append(file: &mut File, text: &str) {
    file.write_all(text.as_bytes()).unwrap();
}

fn save(folder: &TempDir, name: &str, text: &str) {
    fs::write(folder.path().join(name), text).unwrap();
}

#[test]
fn rows_are_shown_as_they_come_and_the_cursor_follows_until_it_is_moved() {
    let (mut terminal, mut pipe, _folder) = inspector_on_pipe("");
    append(&mut pipe, &(HEADER.to_owned() + &pendulum(0..1, None)));
    terminal.wait_for("tick 0/0…");
    terminal.wait_for("live");
    append(&mut pipe, &(pendulum(1..50, None) + "checkpoint reached\n"));
    terminal.wait_for("tick 49/49…");
    terminal.wait_for("print: checkpoint reached");

    terminal.send("h");
    terminal.wait_for("tick 48/49…");
    append(&mut pipe, &pendulum(50..80, None));
    terminal.wait_for("tick 48/79…");
    terminal.send("G");
    terminal.wait_for("tick 79/79…");
    append(&mut pipe, &pendulum(80..200, None));
    terminal.wait_for("tick 199/199…");

    // While the solver is silent, the screen comes to rest.
    terminal.wait_until("silence", |terminal| terminal.watch(Duration::from_secs(1)) == 0);
    drop(pipe);
    terminal.wait_for("ended");
    terminal.send("4");
    terminal.wait_for("checkpoint reached");
}

#[test]
fn a_breakpoint_and_a_finding_stop_the_cursor_while_rows_keep_coming() {
    let (mut terminal, mut pipe, _folder) = inspector_on_pipe("--do 'break tick == 30'");
    append(&mut pipe, &(HEADER.to_owned() + &pendulum(0..50, None)));
    terminal.wait_for("breakpoint 1 at tick 30");
    terminal.send("G");
    terminal.wait_for("tick 49/49…");
    append(&mut pipe, &pendulum(50..300, Some(260)));
    terminal.wait_for("tick 260/299…");
    terminal.wait_for("step_jump");
    append(&mut pipe, &pendulum(300..320, Some(260)));
    terminal.wait_for("tick 260/319…");
}

#[test]
fn a_bad_row_keeps_the_rows_before_it_and_a_stream_with_no_rows_is_an_error() {
    let (mut terminal, mut pipe, _folder) = inspector_on_pipe("");
    append(&mut pipe, &(HEADER.to_owned() + &pendulum(0..50, None) + "1,oops,0,0,0\n"));
    terminal.wait_for("line 52, column 2");
    terminal.wait_for("tick 49/49 ");

    let (mut terminal, mut pipe, _folder) = inspector_on_pipe("");
    append(&mut pipe, "hello\n");
    drop(pipe);
    assert_eq!(terminal.wait_for_exit().code(), Some(2));
    assert!(terminal.is_restored() && terminal.screen().contains("needs a header"));
}

#[test]
fn a_file_is_followed_as_it_grows_and_an_unfinished_line_is_not_a_finding() {
    let folder = temp_folder_with(&[("rows.csv", &(HEADER.to_owned() + &pendulum(0..50, None)))]);
    let mut terminal = shell(&folder, "exec $HEARTLINE --trace rows.csv");
    terminal.wait_for("tick 0/49 ");
    let mut file = File::options().append(true).open(folder.path().join("rows.csv")).unwrap();
    let more = pendulum(50..101, None);
    let (most, rest) = more.split_at(more.len() - 20);
    append(&mut file, most);
    terminal.wait_for("tick 99/99");
    // The unfinished line counts as cut off only once the file has been quiet for seconds, which
    // can happen on a busy machine.
    let screen = terminal.screen();
    assert!(!screen.contains("live") || !screen.contains("1 finding"), "{screen}");
    append(&mut file, rest);
    terminal.wait_for("tick 100/100 ");
    assert!(!terminal.screen().contains("1 finding"));
}

#[test]
fn the_r_key_reruns_the_solver_and_a_failed_build_keeps_the_last_run() {
    let folder = temp_folder_with(&[
        ("buggy", &(HEADER.to_owned() + &pendulum(0..300, Some(260)))),
        ("fixed", &(HEADER.to_owned() + &pendulum(0..280, None))),
        ("solver", "cat buggy"),
    ]);
    let mut terminal = shell(&folder, "exec $HEARTLINE --exec 'sh solver'");
    terminal.wait_for("exit 0");
    terminal.wait_for("tick 260/299 ");

    save(
        &folder,
        "solver",
        "printf '\\033[31merror\\033[0m: expected a semicolon\\n' >&2; exit 101",
    );
    terminal.send("R");
    terminal.wait_for("run 2 failed, exit 101");
    terminal.wait_for("error: expected a semicolon");
    assert!(terminal.screen().contains("tick 260/299 "));

    save(&folder, "solver", "head -n 100 buggy; exit 3");
    terminal.send("R");
    terminal.wait_for("run 3 failed, exit 3");
    terminal.wait_for("vs run 1");

    save(&folder, "solver", "cat fixed");
    terminal.send(":goto 70\rR");
    terminal.wait_for("differs from tick 260; 4.65 s, was 4.983");
    let screen = terminal.screen();
    assert!(screen.contains("vs run 1") && screen.contains("tick 70/279 "), "{screen}");
    terminal.send("q");
    terminal.wait_for_exit();
    assert!(terminal.screen().contains("--exec 'sh solver'"), "{}", terminal.screen());
}

#[test]
fn a_solvers_stdout_is_a_terminal_and_its_stdin_is_empty() {
    let solver =
        "test -t 1 || exit 1; read line && exit 2; cat rows; echo 1,2,3,4,5 >&2; sleep 1000";
    let folder = temp_folder_with(&[
        ("rows", &(HEADER.to_owned() + &pendulum(0..50, None))),
        ("solver", solver),
    ]);
    let mut terminal = shell(&folder, "exec $HEARTLINE --exec 'sh solver'");
    terminal.wait_for("tick 49/49…");
    terminal.wait_for("print: 1,2,3,4,5");
}

#[test]
fn saving_a_watched_file_reruns_the_solver_but_the_solvers_own_writes_do_not() {
    let folder = temp_folder_with(&[
        ("rows", &(HEADER.to_owned() + &pendulum(0..50, None))),
        ("solver.sh", "echo built >> built.txt; cat rows"),
    ]);
    let mut terminal = shell(&folder, "exec $HEARTLINE --exec 'sh solver.sh' --watch .");
    terminal.wait_for("exit 0");
    terminal.watch(Duration::from_secs(1));
    save(&folder, "solver.sh", "echo built >> built.txt; head -n 41 rows");
    terminal.wait_for("no row differs; 0.65 s");
    terminal.watch(Duration::from_secs(1));
    assert_eq!(fs::read_to_string(folder.path().join("built.txt")).unwrap(), "built\nbuilt\n");
}

/// Whether the process exists, and is not a zombie.
fn is_running(id: &str) -> bool {
    let status = fs::read_to_string(Path::new("/proc").join(id).join("status"));
    status.is_ok_and(|status| !status.contains("State:\tZ"))
}

#[test]
fn no_solver_process_survives_a_rerun_or_any_kind_of_exit() {
    let ways_to_stop: [fn(&mut Terminal); 5] = [
        |terminal| terminal.send("R"),
        |terminal| terminal.send("q"),
        |terminal| terminal.hang_up(),
        |terminal| terminal.signal(Signal::TERM),
        |terminal| terminal.signal(Signal::KILL),
    ];
    for stop in ways_to_stop {
        let solver = "trap '' TERM HUP; sleep 1000 & echo $$ $! > ids; cat rows; wait";
        let rows = HEADER.to_owned() + &pendulum(0..50, None);
        let folder = temp_folder_with(&[("rows", &rows), ("solver", solver)]);
        let mut terminal = shell(&folder, "exec $HEARTLINE --exec 'sh solver'");
        terminal.wait_for("tick 49/49…");
        let ids = fs::read_to_string(folder.path().join("ids")).unwrap();
        assert!(ids.split_whitespace().all(is_running));
        stop(&mut terminal);
        let has_ended = (0..3000).any(|_| {
            std::thread::sleep(Duration::from_millis(10));
            !ids.split_whitespace().any(is_running)
        });
        assert!(has_ended, "{ids}");
    }
}

#[test]
fn an_endless_solver_is_paused_a_million_rows_past_a_stopped_cursor() {
    let solver = r#"BEGIN { print "t,x,y"; for (i = 0; ; i++) print i "," i ",0" }"#;
    let folder = temp_folder_with(&[("solver.awk", solver)]);
    let mut terminal = shell(&folder, "exec $HEARTLINE --exec 'awk -f solver.awk' --at 5");
    // On a busy machine this takes long, so each wait is for a part of it.
    for part in 1..=20 {
        terminal.wait_until("more rows", |terminal| {
            let screen = terminal.screen();
            let last = screen.split("tick 5/").nth(1).and_then(|rest| rest.split('…').next());
            last.and_then(|last| last.parse::<u64>().ok()) >= Some(50_000 * part)
        });
    }
    terminal.wait_for("held");
    terminal.wait_for("tick 5/1000005…");
}

/// The library that these tests were built with, as arguments for `rustc`.
fn library_arguments() -> String {
    let folder = Path::new(HEARTLINE).with_file_name("deps");
    let files = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path());
    let is_library = |path: &std::path::PathBuf| {
        let name = path.file_name().unwrap().to_string_lossy();
        name.starts_with("libheartline-") && name.ends_with(".rlib")
    };
    let newest =
        files.filter(is_library).max_by_key(|path| path.metadata().unwrap().modified().unwrap());
    format!("--extern heartline='{}' -L '{}'", newest.unwrap().display(), folder.display())
}

/// `rustc` stands in for `cargo run --example`, so that the checkout's own sample is not edited.
#[test]
fn the_readmes_walk_through_finds_and_fixes_the_sample_solvers_bug() {
    let readme = include_str!("../../README.md");
    let quoted = |step: &str| -> Vec<&str> {
        let line = readme.lines().find(|line| line.starts_with(step)).unwrap();
        line.split('`').skip(1).step_by(2).collect()
    };
    let [before, key, cause] = quoted("1. ")[..] else { panic!("the first step") };
    let [_, _, fix] = quoted("2. ")[..] else { panic!("the second step") };
    let [after, _] = quoted("3. ")[..] else { panic!("the third step") };

    let source = include_str!("../../samples/solver.rs");
    let build = format!("rustc --edition 2024 solver.rs {} && ./solver", library_arguments());
    let folder = temp_folder_with(&[("solver.rs", source), ("build.sh", &build)]);
    let mut terminal = shell(&folder, "exec $HEARTLINE --exec 'sh build.sh' --watch solver.rs");
    terminal.wait_for(before);
    terminal.wait_for("exit");
    terminal.send(key);
    terminal.wait_for(cause);

    let bug = source.lines().find(|line| line.contains("let u =")).unwrap().trim();
    save(&folder, "solver.rs", &source.replace(bug, fix));
    terminal
        .wait_until(after, |terminal| terminal.screen().lines().next().unwrap().contains(after));
}

#[test]
fn an_audit_of_an_endless_solver_reports_on_ctrl_c() {
    let folder = temp_folder_with(&[("rows.csv", &(HEADER.to_owned() + &pendulum(0..600, None)))]);
    let line =
        "mkfifo pipe; (cat rows.csv; exec sleep 600) > pipe & exec $HEARTLINE audit - < pipe";
    let mut terminal = shell(&folder, line);
    terminal.wait_for("600 rows read");
    terminal.send("\x03");
    terminal.wait_for("verdict   clean");
    assert_eq!(terminal.wait_for_exit().code(), Some(130));
}
