//! A trace's own path as a track to draw it on, from a bounded number of its positions.

use super::step::TraceStep;
use crate::curve::Vec3;

const MAX_POINTS: usize = 4000;

/// Collects the points of the longest run that the car makes without turning round.
pub struct PathOutlineBuilder {
    longest_run: Vec<Vec3>,
    longest_run_length: f64,
    run: Vec<Vec3>,
    run_length: f64,
    is_backward: bool,
    /// The minimum distance between two points, m, which doubles whenever there are too many.
    spacing: f64,
}

impl PathOutlineBuilder {
    /// Points are spaced well beyond their `noise` (m), as a curve through closer ones would
    /// wiggle.
    pub fn new(noise: f64) -> Self {
        Self {
            longest_run: Vec::new(),
            longest_run_length: 0.0,
            run: Vec::new(),
            run_length: 0.0,
            is_backward: false,
            spacing: (300.0 * noise).max(1e-3),
        }
    }

    pub fn record_step(&mut self, step: &TraceStep) {
        if std::mem::replace(&mut self.is_backward, step.is_backward) != step.is_backward {
            self.finish_one_way_run();
        }
        let Some(last) = self.run.last() else { return self.run.push(step.from.position) };
        let displacement = step.to.position - last;
        if displacement.norm() >= self.spacing && step.distance > 0.0 {
            self.run_length += displacement.norm();
            self.run.push(step.to.position);
        }
        if self.run.len() > MAX_POINTS {
            self.spacing = 2.0 * self.run_length / MAX_POINTS as f64;
            self.run.dedup_by(|next, kept| (*next - *kept).norm() < self.spacing);
        }
    }

    fn finish_one_way_run(&mut self) {
        let run = std::mem::take(&mut self.run);
        let run_length = std::mem::take(&mut self.run_length);
        // The way back is the same path, so an earlier run is kept unless this one is clearly
        // longer.
        if run_length > 1.1 * self.longest_run_length {
            self.longest_run = run;
            self.longest_run_length = run_length;
        }
    }

    /// Returns at least two points. A car that never moves gets a metre of level track at `start`.
    pub fn into_points(mut self, start: Vec3) -> Vec<Vec3> {
        self.finish_one_way_run();
        if self.longest_run.len() < 2 { vec![start, start + Vec3::x()] } else { self.longest_run }
    }
}
