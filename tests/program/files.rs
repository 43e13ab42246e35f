//! Reading and writing files: nothing is lost, and nothing is half written.

use std::fs::{self, File};
use std::process::Command;

use crate::{HEARTLINE, Table, capture, heartline, number, summary};

fn fixture(name: &str) -> String {
    format!("{}/tests/fixtures/{name}.json", env!("CARGO_MANIFEST_DIR"))
}

/// A fixture's JSON, which begins on its second line.
fn frozen_json(name: &str) -> serde_json::Value {
    let text = fs::read_to_string(fixture(name)).unwrap();
    let (_, json) = text.split_once('\n').unwrap();
    serde_json::from_str(json).unwrap()
}

/// Whether all of `part` is in `whole`.
fn contains_json(whole: &serde_json::Value, part: &serde_json::Value) -> bool {
    use serde_json::Value::{Array, Number, Object};
    match (whole, part) {
        (Object(whole), Object(part)) => part
            .iter()
            .all(|(name, value)| whole.get(name).is_some_and(|found| contains_json(found, value))),
        (Array(whole), Array(part)) => {
            whole.len() == part.len() && whole.iter().zip(part).all(|(a, b)| contains_json(a, b))
        }
        (Number(a), Number(b)) => a.as_f64() == b.as_f64(),
        _ => whole == part,
    }
}

#[test]
fn version_1_files_open_with_nothing_lost() {
    for name in ["version-1-keys", "version-1-points"] {
        let mut frozen = frozen_json(name);
        let rewritten = heartline(&["convert", &fixture(name), "-o", "-"]).stdout;
        frozen.as_object_mut().unwrap().remove("version");
        assert!(contains_json(&serde_json::from_str(&rewritten).unwrap(), &frozen), "{rewritten}");
        assert_eq!(summary(&fixture(name), "")["end"], "finished");
    }
    let keys = Table::from_ride(&fixture("version-1-keys"), "");
    assert_eq!((keys.column("t")[1], keys.column("e_kin")[0].round()), (0.002, 0.5 * 800.0 * 9.0));
    assert!((keys.column("speed").last().unwrap() - 6.0).abs() < 0.5);
    // Two laps of a level circle of radius 30 m, banked by atan ½, with the car outside the
    // heartline.
    let expected = 2.0 * std::f64::consts::TAU * (30.0 + 1.1 / 5.0_f64.sqrt()) / 12.0;
    assert!(
        (number(&summary(&fixture("version-1-points"), "")["duration"]) / expected - 1.0).abs()
            < 0.01
    );
}

#[test]
fn a_track_can_come_from_standard_input_and_content_decides_the_format() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("misnamed.csv");
    fs::write(&path, heartline(&["convert", "camelback", "-o", "-"]).stdout).unwrap();
    let piped =
        capture(Command::new(HEARTLINE).args(["run", "-"]).stdin(File::open(&path).unwrap()));
    assert_eq!(piped.stdout, heartline(&["run", "camelback"]).stdout);
    assert_eq!(piped.stdout, heartline(&["run", path.to_str().unwrap()]).stdout);
}

#[test]
fn a_file_over_the_size_limit_is_refused_unread() {
    let huge = tempfile::NamedTempFile::new().unwrap();
    huge.as_file().set_len((256 << 20) + 1).unwrap();
    let output = heartline(&["run", huge.path().to_str().unwrap()]);
    assert!(output.status == 2 && output.stderr.contains("limit of 256 MB"));
}

#[cfg(target_os = "linux")]
#[test]
fn the_input_is_never_written_over() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ride.txt");
    fs::write(&path, "0 9 0\n20 0 0\n").unwrap();
    std::os::unix::fs::symlink(&path, folder.path().join("link")).unwrap();
    for line in [
        "convert ride.txt -o ./ride.txt",
        "convert ride.txt -o link",
        "run link --csv ride.txt",
        "convert - -o ride.txt",
    ] {
        let output = capture(
            Command::new(HEARTLINE)
                .args(crate::words(line))
                .current_dir(&folder)
                .stdin(File::open(&path).unwrap()),
        );
        assert!(output.status == 2 && output.stderr.contains("one of the input files"), "{line}");
    }
    assert_eq!(fs::read_to_string(path).unwrap(), "0 9 0\n20 0 0\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_write_that_fails_or_is_interrupted_leaves_the_old_file_and_no_other() {
    let full = heartline(&["run", "camelback", "--csv", "/dev/full"]);
    assert!(
        full.status == 2 && full.stderr.contains("no space left on device); free some space"),
        "{}",
        full.stderr
    );

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rows.csv");
    fs::write(&path, "old").unwrap();
    let file_count = || fs::read_dir(&folder).unwrap().count();
    let script = "trap '' XFSZ; ulimit -f 8; exec \"$0\" run camelback --csv rows.csv";
    let limited = capture(Command::new("sh").args(["-c", script, HEARTLINE]).current_dir(&folder));
    assert!(
        limited.status == 2 && limited.stderr.contains("rows.csv: cannot write it"),
        "{}",
        limited.stderr
    );

    use rustix::process::{Pid, Signal, kill_process};
    let endless = "run circuit --laps 1000 --max-time 100000 --csv rows.csv --every 1000";
    // Under `nohup`, a hang-up must not stop the ride.
    for (trap, signals, status) in [
        ("", &[Signal::TERM][..], 143),
        ("", &[Signal::HUP], 129),
        ("trap '' HUP;", &[Signal::TERM, Signal::HUP], 143),
    ] {
        let script = format!("{trap} exec \"$0\" {endless}");
        let mut child = Command::new("sh")
            .args(["-c", &script, HEARTLINE])
            .current_dir(&folder)
            .spawn()
            .unwrap();
        let has_begun_writing = || {
            fs::read_dir(&folder).unwrap().any(|file| file.unwrap().metadata().unwrap().len() > 100)
        };
        while !has_begun_writing() && child.try_wait().unwrap().is_none() {
            std::thread::yield_now();
        }
        signals.iter().for_each(|signal| kill_process(Pid::from_child(&child), *signal).unwrap());
        assert_eq!(child.wait().unwrap().code(), Some(status));
        assert_eq!((file_count(), fs::read_to_string(&path).unwrap().as_str()), (1, "old"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_path_is_written_through_a_standard_stream_or_a_dangling_link() {
    let folder = tempfile::tempdir().unwrap();
    let script = "echo earlier > log; \"$0\" run gap --csv /dev/stdout --every 9999 >> log; \
        echo earlier > errors; \"$0\" run gap --csv errors --every 9999 2>> errors; \
        mkdir sub; ln -s sub/second link; ln -s target sub/second; \"$0\" convert gap -o link";
    capture(Command::new("sh").args(["-c", script, HEARTLINE]).current_dir(&folder));
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(read("log").starts_with("earlier\ntick,") && read("log").contains("top speed"));
    assert!(read("errors").starts_with("earlier\ntick,") && read("errors").contains("fault: gap"));
    assert!(folder.path().join("link").is_symlink() && read("sub/target").contains("version"));
}

#[test]
fn an_output_name_with_another_formats_extension_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    for (line, status) in [
        ("convert gap -o x.nl2elem", 2),
        ("convert gap -o x.CSV", 2),
        ("run valley --csv x.json", 2),
        ("convert gap -o x.json", 0),
        ("run valley --csv x.txt --every 9999", 0),
    ] {
        let output = capture(Command::new(HEARTLINE).args(crate::words(line)).current_dir(&folder));
        assert!(
            output.status == status && output.stderr.contains("end its name in") == (status == 2),
            "{line}"
        );
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

/// The version 2 fixtures are frozen, like those of version 1.
#[test]
fn version_2_opens_with_nothing_lost_and_is_written_only_when_needed() {
    let written = |track: &str, flags: &[&str]| {
        serde_json::from_str::<serde_json::Value>(
            &heartline(&[&["convert", track, "-o", "-"], flags].concat()).stdout,
        )
        .unwrap()
    };
    // The launch works for 10 + 4 m, and the whole train falls 10 m.
    let ride = crate::summary(&fixture("version-2-segments"), "");
    assert!(
        (crate::number(&ride["max_speed"]) - (100.0_f64 + 56.0 + 196.133).sqrt()).abs() < 0.005
    );
    assert!(
        ride["seats"].as_array().unwrap().len() == 3
            && ride["events"].to_string().contains("`The Launch`")
    );

    let train = written(&fixture("version-2-segments"), &[]);
    let blend = written(&fixture("version-2-blend"), &[]);
    assert!(
        train["version"] == 2
            && train["settings"]["seat"] == "back"
            && train["segments"][1][4][0] == 70.0
    );
    assert!(
        blend["bank"] == "blend"
            && blend["settings"]["blend"] == 25
            && blend["settings"]["seat"] == 1
    );
    assert_eq!(written("camelback", &["--cars", "2"])["version"], 2);
    let plain = written("camelback", &["--cars", "1"]);
    assert!(plain["version"] == 1 && plain["settings"].get("cars").is_none());
}

#[cfg(target_os = "linux")]
#[test]
fn a_write_keeps_hard_links_ownership_and_descriptors_as_a_shell_redirect_does() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    let long = "old\n".repeat(10_000);
    let trace = "t,u\n0,0\n1,0.1\n";
    let files =
        [("short", "old"), ("long", &long), ("owned", "old"), ("log", "earlier\n"), ("in", trace)];
    let folder = crate::temp_folder_with(&files);
    let path = |name: &str| folder.path().join(name);
    fs::set_permissions(path("owned"), fs::Permissions::from_mode(0o640)).unwrap();
    // Only root may change a file's owner, so this may fail.
    let _ = chown(path("owned"), Some(1234), Some(1234));
    let owner_and_mode = |metadata: fs::Metadata| (metadata.uid(), metadata.gid(), metadata.mode());
    let before = owner_and_mode(path("owned").metadata().unwrap());

    let script = "ln short short-twin; ln long long-twin; \
        for file in fresh short long owned; do \"$0\" convert gap -o $file; done; \
        \"$0\" run gap --csv /dev/fd/3 --every 9999 3>>log; \"$0\" convert gap -o /dev/fd/3 3<in; \
        \"$0\" report camelback --trace - -o in <in";
    capture(Command::new("sh").args(["-c", script, HEARTLINE]).current_dir(&folder));
    let read = |name: &str| fs::read_to_string(path(name)).unwrap();
    assert_eq!(["short-twin", "long-twin", "owned"].map(read), ["fresh"; 3].map(read));
    assert_eq!(owner_and_mode(path("owned").metadata().unwrap()), before);
    assert!(read("log").starts_with("earlier\ntick,"));
    assert_eq!(read("in"), trace);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 8);
}

#[cfg(target_os = "linux")]
#[test]
fn a_write_is_permitted_exactly_where_a_shell_redirect_is() {
    use std::os::unix::fs::PermissionsExt;
    use std::os::unix::process::CommandExt;
    let folder = crate::temp_folder_with(&[("locked", "old"), ("open", "old")]);
    let set_mode = |name: &str, mode| {
        fs::set_permissions(folder.path().join(name), fs::Permissions::from_mode(mode)).unwrap();
    };
    // Root may write anything, so it runs a copy of the program as a user who owns nothing.
    let is_root = rustix::process::geteuid().is_root();
    let copy = capture(Command::new("cp").args([HEARTLINE, "heartline"]).current_dir(&folder));
    assert_eq!(copy.status, 0);
    // Returns the exit status, and whether the file is unchanged.
    let write = |name: &str| {
        let mut command = Command::new(folder.path().join("heartline"));
        if is_root {
            command.uid(65534).gid(65534);
        }
        let status =
            capture(command.args(["convert", "gap", "-o", name]).current_dir(&folder)).status;
        (status, fs::read_to_string(folder.path().join(name)).unwrap() == "old")
    };
    set_mode("locked", if is_root { 0o644 } else { 0o444 });
    set_mode("open", 0o666);
    set_mode("", 0o777);
    assert_eq!(write("locked"), (2, true));
    set_mode("", 0o555);
    assert_eq!(write("open"), (0, false));
    set_mode("", 0o755);
}
