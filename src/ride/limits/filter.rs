//! The 4-pole Butterworth low-pass at 5 Hz that forces go through before they are judged.

use std::f64::consts::PI;

use crate::curve::Vec3;

/// Samples a second. The rate is fixed, so that the verdict does not depend on `dt`.
pub const SAMPLE_RATE: f64 = 250.0;
/// The filter's gain is −3 dB at this frequency.
const CUTOFF_HZ: f64 = 5.0;

/// Two second-order sections, by the bilinear transform, on all three axes at once.
#[derive(Clone, Debug)]
pub struct ButterworthFilter([BiquadSection; 2]);

#[derive(Clone, Debug)]
struct BiquadSection {
    gain: f64,
    feedback: [f64; 2],
    state: [Vec3; 2],
}

impl ButterworthFilter {
    /// Creates a filter in steady state, as if `initial` had always been its input.
    pub fn new(initial: Vec3) -> Self {
        let warped = libm::tan(PI * CUTOFF_HZ / SAMPLE_RATE);
        Self([1.0, 3.0].map(|eighths| {
            let damping = 2.0 * libm::cos(eighths * PI / 8.0) * warped;
            let square = warped * warped;
            let scale = 1.0 / (1.0 + damping + square);
            let gain = square * scale;
            let feedback = [2.0 * (square - 1.0) * scale, (1.0 - damping + square) * scale];
            BiquadSection {
                gain,
                feedback,
                state: [1.0 - gain, gain - feedback[1]].map(|weight| initial * weight),
            }
        }))
    }

    pub fn filter_sample(&mut self, mut signal: Vec3) -> Vec3 {
        for BiquadSection { gain, feedback, state } in &mut self.0 {
            let scaled_input = signal * *gain;
            signal = scaled_input + state[0];
            *state = [
                state[1] + scaled_input * 2.0 - signal * feedback[0],
                scaled_input - signal * feedback[1],
            ];
        }
        signal
    }
}
