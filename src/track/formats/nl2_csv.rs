//! Writing the CSV that NoLimits 2 exports and imports: the rails, and the frame on them.

use std::io::{self, Write};

use crate::curve::{Curve, Vec3, unit_perpendicular};
use crate::files::{FileError, FileProblem};
use crate::solver::Bank;
use crate::text::round_to_significant;
use crate::track::{MAX_POINTS, Track, TrackNotice};

const HEADINGS: [&str; 13] = [
    "No.", "PosX", "PosY", "PosZ", "FrontX", "FrontY", "FrontZ", "LeftX", "LeftY", "LeftZ", "UpX",
    "UpY", "UpZ",
];
/// The row spacing along the heartline, m. It is reduced if a track would have too few rows.
const ROW_SPACING: f64 = 0.25;
const MIN_INTERVALS: f64 = 200.0;

/// A track's rails, with the bank that is ridden on them.
pub struct RailExport {
    /// The heartline, with the ridden bank stored as its authored bank.
    curve: Curve,
    offset: f64,
    /// The metres covered, if the solver chooses the bank and the car does not finish.
    pub partial_bank_length: Option<f64>,
}

impl RailExport {
    /// Prepares the export. If the solver chooses the bank, the track is first ridden to record it.
    pub fn from_track(track: &Track) -> Result<Self, FileError> {
        let in_file = |problem: FileProblem| problem.in_file(&track.source.given_name);
        if let Some(barrier) = track.curve.first_barrier() {
            return Err(in_file(FileProblem::new(format!(
                "the track has a gap or a corner at {:.1} m, which a CSV would hide; fix it, or \
                 write a track file and end its name in .json",
                barrier.s
            ))));
        }
        let offset = track.settings.offset;
        if track.bank_rule() == Bank::Authored || track.train.is_some() {
            return Ok(Self {
                curve: track.curve.clone(),
                offset,
                partial_bank_length: track.partial_bank_length(),
            });
        }
        let recorded = track.initial_state::<f64>().lay_bank(&track.curve);
        let (curve, reached) = recorded.map_err(|error| in_file(FileProblem::new(error)))?;
        let stopped_early = reached < curve.finish_distance(track.settings.start, 1) - 0.01;
        Ok(Self { curve, offset, partial_bank_length: stopped_early.then_some(reached) })
    }

    fn interval_count(&self) -> f64 {
        (self.curve.length() / ROW_SPACING).ceil().clamp(MIN_INTERVALS, (MAX_POINTS - 1) as f64)
    }

    /// The best `smooth` setting for reading the rows back, m. It removes only their rounding
    /// noise.
    pub fn recommended_smoothing(&self) -> f64 {
        round_to_significant(2.0 * self.curve.length() / self.interval_count(), 1)
    }

    /// Writes the rows. As in NoLimits 2's own files, a circuit does not repeat its first row, and
    /// the last row has no line break.
    pub fn write_csv(&self, out: &mut impl Write) -> io::Result<()> {
        let length = self.curve.length();
        let interval_count = self.interval_count();
        let rows = interval_count as usize + usize::from(!self.curve.is_closed());
        write!(out, "{}", HEADINGS.map(|heading| format!("\"{heading}\"")).join("\t"))?;
        for row in 0..rows {
            write!(out, "\n{}", row + 1)?;
            for number in self.rail_frame_at(length * row as f64 / interval_count).iter().flatten()
            {
                write!(out, "\t{number:.6}")?;
            }
        }
        Ok(())
    }

    /// The rails' position, front, left and up, under the place `s` metres along the heartline.
    ///
    /// With heartline position `h`, offset `o`, up vector `n`, tangent `t` and curvature `κ`, the
    /// rails are at `h − o·n`. For each metre of heartline they go `(1 + o·κ·n)·t` forward, and
    /// `o·τ` to the left as the bank twists by `τ`.
    fn rail_frame_at(&self, s: f64) -> [Vec3; 4] {
        let point = self.curve.point_at_s(s, 0);
        let (up, [twist, _]) = self.curve.authored_bank(&point.location, &point.tangent);
        let forward = point.tangent * (1.0 + self.offset * point.curvature.dot(&up));
        let sideways = up.cross(&point.tangent) * (self.offset * twist);
        let front = unit_perpendicular(&(forward + sideways), &up, 1e-9).unwrap_or(point.tangent);
        [point.position - up * self.offset, front, up.cross(&front), up]
    }
}

impl Track {
    /// The metres for which a train's bank was recorded, if the car that recorded it did not
    /// finish.
    fn partial_bank_length(&self) -> Option<f64> {
        self.notices.iter().find_map(|notice| match notice {
            TrackNotice::RecordedBank { stopped_at } => *stopped_at,
            _ => None,
        })
    }
}
