//! The inspector through a real SSH connection, to a server of its own on the loopback address.

use std::fs;
use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use rustix::process::Signal;

use crate::HEARTLINE;
use crate::pty::Terminal;

struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[track_caller]
fn wait_until(what: &str, seconds: u64, done: impl Fn() -> bool) {
    let start = Instant::now();
    while !done() {
        assert!(start.elapsed().as_secs() < seconds, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Starts a server, logs in to it and runs `command`. Files that the server needs go in `folder`.
fn log_in(folder: &Path, command: &str) -> (Server, Terminal) {
    let path = |name: &str| folder.join(name).to_str().unwrap().to_owned();
    for key in ["host", "user"] {
        assert!(
            Command::new("ssh-keygen")
                .args(["-q", "-t", "ed25519", "-N", "", "-f", &path(key)])
                .status()
                .unwrap()
                .success()
        );
    }
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let config = format!(
        "ListenAddress 127.0.0.1:{port}\nHostKey {}\nAuthorizedKeysFile {}\nPidFile none\nStrictModes no\nUsePAM no\nPasswordAuthentication no\n",
        path("host"),
        path("user.pub")
    );
    fs::write(path("config"), config).unwrap();
    fs::write(
        path("known"),
        format!("[127.0.0.1]:{port} {}", fs::read_to_string(path("host.pub")).unwrap()),
    )
    .unwrap();
    let server =
        Server(Command::new("/usr/sbin/sshd").args(["-D", "-f", &path("config")]).spawn().unwrap());
    wait_until("the server", 20, || TcpStream::connect(("127.0.0.1", port)).is_ok());

    let options = format!(
        "-tt -F /dev/null -p {port} -i {} -o IdentitiesOnly=yes -o IdentityAgent=none -o BatchMode=yes -o UserKnownHostsFile={} 127.0.0.1",
        path("user"),
        path("known")
    );
    let arguments = [crate::words(&options), vec![command]].concat();
    (server, Terminal::spawn("ssh", &arguments, &[], (80, 24)))
}

#[test]
#[ignore = "needs openssh-server and tmux"]
fn over_ssh_and_in_tmux_terminal_replies_are_not_keys_and_a_pause_writes_nothing() {
    for is_in_tmux in [false, true] {
        let folder = tempfile::tempdir().unwrap();
        let socket = folder.path().join("tmux").display().to_string();
        let inspector = format!(
            "{HEARTLINE} --at 17000; echo left; read -r line; echo read $line.; read -r line"
        );
        let command = match is_in_tmux {
            true => format!("tmux -u -f /dev/null -S {socket} new-session '{inspector}'"),
            false => inspector,
        };
        let (_server, mut client) = log_in(folder.path(), &command);
        client.round_trip = Some(Duration::from_millis(150));
        client.wait_until_solved();
        client.send("6 ");
        client
            .wait_until("playback", |client| client.ticks().is_some_and(|(tick, _)| tick > 19_000));
        // If the terminal's replies were read as keys, they would open the help or change the view.
        assert!(client.screen().contains("Ahead"), "{}", client.screen());
        client.send(" ");
        client.wait_for("paused");
        client.watch(Duration::from_secs(1));
        assert!(is_in_tmux || client.watch(Duration::from_secs(1)) == 0);
        client.send(" q");
        client.wait_for("left");
        client.send("this\r");
        client.wait_for("read this.");
        client.send("\r");
        client.wait_for_exit();
    }
}

#[test]
#[ignore = "needs openssh-server"]
fn the_inspector_steps_and_plays_over_ssh_and_exits_when_the_client_dies() {
    let folder = tempfile::tempdir().unwrap();
    let pid_file = folder.path().join("pid");
    let command = format!("echo $$ > '{}'; exec '{HEARTLINE}'", pid_file.display());
    let (_server, mut client) = log_in(folder.path(), &command);
    client.wait_for("tick 0/");
    client.send("\x1a");
    client.wait_for("no shell here");
    client.send("lll");
    client.wait_for("tick 3/");
    client.send(" ");
    client.wait_until("playback", |client| client.ticks().is_some_and(|(tick, _)| tick > 500));

    // A process that has exited has no command line, even before it is reaped.
    let cmdline_path = format!("/proc/{}/cmdline", fs::read_to_string(pid_file).unwrap().trim());
    let is_running = || fs::read(&cmdline_path).is_ok_and(|line| !line.is_empty());
    assert!(is_running());
    client.signal(Signal::KILL);
    wait_until("the inspector to go", 3, || !is_running());
}

#[test]
#[ignore = "needs GNU screen and tmux"]
fn in_screen_and_tmux_quitting_prints_the_command_on_a_clean_line_and_leaves_no_input() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    let script = format!(
        "'{HEARTLINE}' camelback --at 1004; echo left; read -r line; echo read $line.; read -r line"
    );
    // GNU screen has no alternate screen unless it is asked for one.
    for (program, arguments) in [
        ("screen", "-U -q -c /dev/null".to_owned()),
        ("tmux", format!("-u -f /dev/null -S {} new-session", path("tmux"))),
    ] {
        let arguments = [crate::words(&arguments), vec!["sh", "-c", &script]].concat();
        let sockets = path("screen");
        let env = [("SCREENDIR", sockets.as_str()), ("STY", ""), ("TMUX", "")];
        let mut terminal = Terminal::spawn(program, &arguments, &env, (80, 24));
        terminal.wait_until_solved();
        terminal.send("l");
        terminal.wait_for("tick 1005/");
        terminal.send("q");
        terminal.wait_until("the shell", |terminal| {
            terminal.screen().lines().any(|line| line.starts_with("left"))
        });
        terminal.send("this\r");
        terminal.wait_for("read this.");
        let screen = terminal.screen();
        terminal.send("\r");
        terminal.wait_for_exit();
        let is_clean = |line: &str| line.trim_end() == "heartline camelback --at 1005";
        assert!(screen.lines().any(is_clean), "{program}:\n{screen}");
    }
}
