//! The 4-pole Butterworth low-pass at 5 Hz that forces go through before they are judged.

use std::f64::consts::PI;

use crate::curve::{Arithmetic, Lanes, Plain};

/// Samples a second. The rate is fixed, so that the verdict does not depend on `dt`.
pub const RATE: f64 = 250.0;
/// Hz.
const CUTOFF: f64 = 5.0;

/// Two second-order sections, by the bilinear transform, on all three axes at once.
#[derive(Clone, Debug)]
pub struct Filter([Section; 2]);

#[derive(Clone, Debug)]
struct Section {
    gain: f64,
    feedback: [f64; 2],
    memory: [Lanes; 2],
}

impl Filter {
    /// Settled, as if `first` had always been its input.
    pub fn new(first: Lanes) -> Self {
        let warped = (PI * CUTOFF / RATE).tan();
        Self([1.0, 3.0].map(|eighths| {
            let (damping, square) = (2.0 * (eighths * PI / 8.0).cos() * warped, warped * warped);
            let scale = 1.0 / (1.0 + damping + square);
            let (gain, feedback) =
                (square * scale, [2.0 * (square - 1.0) * scale, (1.0 - damping + square) * scale]);
            Section {
                gain,
                feedback,
                memory: [1.0 - gain, gain - feedback[1]].map(|share| Plain.scaled(first, share)),
            }
        }))
    }

    #[inline(always)]
    pub fn next(&mut self, math: impl Arithmetic, mut signal: Lanes) -> Lanes {
        for Section { gain, feedback, memory } in &mut self.0 {
            let fed = math.scaled(signal, *gain);
            signal = math.add(fed, memory[0]);
            let nearer =
                math.moved_lanes(math.moved_lanes(memory[1], fed, 2.0), signal, -feedback[0]);
            *memory = [nearer, math.moved_lanes(fed, signal, -feedback[1])];
        }
        signal
    }
}
