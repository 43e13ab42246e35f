//! A tick can be handed to a colleague: another processor gives the same bytes.

use std::process::Command;

use crate::{HEARTLINE, heartline, ran, words};

/// Nehalem has neither AVX nor fused multiply-add, so the C library takes other paths on it.
#[test]
#[ignore = "needs qemu-x86_64"]
fn an_old_processor_writes_the_same_bytes() {
    let rides = [
        "circuit --csv - --every 50",
        "circuit --json --precision f32 --dt 0.01",
        "shake --csv - --every 10",
        "inline-roll --csv - --every 10",
        "key-modes --csv - --every 10 --smooth 3",
    ];
    for ride in rides {
        let args = [vec!["run"], words(ride)].concat();
        let native = heartline(&args).stdout;
        let old = ran(Command::new("qemu-x86_64").args(["-cpu", "Nehalem", HEARTLINE]).args(&args));
        assert!(native.len() > 1000 && native == old.stdout, "{ride}: {}", old.stderr);
    }
}
