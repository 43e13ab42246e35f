//! The 4-pole Butterworth low-pass at 5 Hz that forces go through before they are judged.

use std::f64::consts::PI;

use crate::curve::Vec3;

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
    memory: [Vec3; 2],
}

impl Filter {
    /// Settled, as if `first` had always been its input.
    pub fn new(first: Vec3) -> Self {
        let warped = (PI * CUTOFF / RATE).tan();
        Self([1.0, 3.0].map(|eighths| {
            let (damping, square) = (2.0 * (eighths * PI / 8.0).cos() * warped, warped * warped);
            let scale = 1.0 / (1.0 + damping + square);
            let (gain, feedback) =
                (square * scale, [2.0 * (square - 1.0) * scale, (1.0 - damping + square) * scale]);
            Section { gain, feedback, memory: [first * (1.0 - gain), first * (gain - feedback[1])] }
        }))
    }

    #[inline]
    pub fn next(&mut self, sample: Vec3) -> Vec3 {
        self.0.iter_mut().fold(sample, |input, Section { gain, feedback, memory }| {
            let fed = input * *gain;
            let output = fed + memory[0];
            *memory = [fed * 2.0 - output * feedback[0] + memory[1], fed - output * feedback[1]];
            output
        })
    }
}
