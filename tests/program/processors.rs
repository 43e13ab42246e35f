//! Output is byte for byte the same on another processor, so a colleague can reproduce any tick.

use std::process::Command;

use crate::{HEARTLINE, capture, heartline, words};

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
        let emulated =
            capture(Command::new("qemu-x86_64").args(["-cpu", "Nehalem", HEARTLINE]).args(&args));
        assert!(native.len() > 1000 && native == emulated.stdout, "{ride}: {}", emulated.stderr);
    }
}
