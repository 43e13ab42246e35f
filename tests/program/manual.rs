//! The manual's examples are run as written.
//!
//! A fenced block with a file name after its language is saved under that name. In a `console`
//! block, each `$ heartline` line is run, and every line below it must be in what it prints.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::{HEARTLINE, capture};

/// Runs a page's examples, and returns the number of commands run.
fn run_examples(page: &Path) -> usize {
    let folder = tempfile::tempdir().unwrap();
    let text = fs::read_to_string(page).unwrap();
    let mut commands = 0;
    for block in text.split("```").skip(1).step_by(2) {
        let (info, body) = block.split_once('\n').unwrap();
        if let Some((_, name)) = info.split_once(' ') {
            fs::write(folder.path().join(name), body).unwrap();
        }
        for example in body.split("$ heartline ").skip(1).filter(|_| info == "console") {
            let (line, expected) = example.split_once('\n').unwrap();
            let output = capture(
                Command::new(HEARTLINE).args(shlex::split(line).unwrap()).current_dir(&folder),
            );
            let printed = output.stderr + &output.stdout;
            assert_eq!(output.status == 2, expected.contains("error: "), "{line}:\n{printed}");
            for wanted in expected.lines().filter(|wanted| *wanted != "...") {
                assert!(
                    printed.lines().any(|found| found == wanted),
                    "{line} does not print\n{wanted}\nbut:\n{printed}"
                );
            }
            commands += 1;
        }
    }
    commands
}

#[test]
fn every_example_prints_what_the_manual_says() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
    let pages = fs::read_dir(&docs).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|page| page.extension().is_some_and(|extension| extension == "md"));
    let commands: usize = pages.map(|page| run_examples(&page)).sum();
    assert!(commands > 0);
    assert!(run_examples(&docs.join("../README.md")) > 0);
}
