//! User-facing text for an optimised track: before and after, what moved, and what holds it back.

use super::limits::format_margin;
use crate::optimise::{HeartlineDisplacement, OptimiseObstacle, OptimiseResult};
use crate::ride::Summary;
use crate::text::{
    DisplayUnits, format_count, format_signed, format_significant, round_to_significant,
};
use crate::tick::End;

impl OptimiseResult {
    /// A label for each figure, with its value before and after.
    pub fn comparison_rows(&self) -> Vec<(&'static str, [String; 2])> {
        let before = format_figures(&self.before.summary());
        let after = format_figures(&self.after.summary());
        let rows = before.into_iter().zip(after);
        rows.map(|((label, before), (_, after))| (label, [before, after])).collect()
    }

    /// The verdict and the cost, before and after, and the largest move.
    pub fn describe_in_one_line(&self) -> String {
        let units = self.track().units();
        let Some(largest) = self.largest_move else { return self.describe_largest_move() };
        let [before, after] = [&self.before, &self.after].map(|ride| ride.summary());
        let cost = |summary: &Summary| format_significant(summary.last.cost, 3);
        let costs = match before.end {
            Some(End::FINISHED) => format!("cost {} (was {})", cost(&after), cost(&before)),
            _ => format!("cost {}", cost(&after)),
        };
        format!(
            "{} (was {}), {costs}, moved up to {}",
            after.headline().text,
            before.headline().text,
            units.format_length(largest.vector.norm())
        )
    }

    /// What moved most, and how far it was allowed to.
    pub fn describe_largest_move(&self) -> String {
        let units = self.track().units();
        let max_move = units.format_length(self.max_move);
        match self.largest_move {
            Some(largest) => format!("{}, of the {max_move} allowed", largest.describe(units)),
            None if self.was_cancelled => {
                "nothing moved: stopped before a better track was found".into()
            }
            None => format!("nothing moved: no better track was found within {max_move}"),
        }
    }

    /// How many rides the search took, and whether it was stopped.
    pub fn describe_search(&self) -> String {
        let stopped = if self.was_cancelled { "; stopped early, with the best so far" } else { "" };
        format!("{}{stopped}", format_count(self.ride_count, "ride"))
    }

    /// Why the result does not finish or pass, and what to try.
    pub fn describe_obstacle(&self) -> Option<String> {
        let after = self.after.summary();
        let units = after.track.units();
        let verdict = after.limits.describe(units);
        let search_hint =
            if self.was_cancelled { "let the search run on" } else { "give a larger --within" };
        Some(match self.obstacle? {
            OptimiseObstacle::MissingHeight(metres) => format!(
                "even with the track moved by {}, the car lacks the energy for about {} of height; \
                 {search_hint}, more --speed, or a lift with --zone",
                units.format_length(self.max_move),
                units.format_length(round_to_significant(metres, 2))
            ),
            OptimiseObstacle::EndsEarly => {
                format!("{}; `heartline run` says what to try", after.describe_ending_with_name())
            }
            OptimiseObstacle::OverLimitsInFixedRange => format!(
                "{verdict}. That part of the track is in a zone, a station or a --keep, so it \
                 cannot move; change the zone, or shorten --keep"
            ),
            OptimiseObstacle::NeedsAutoBank => {
                format!(
                    "{verdict}. The track's own bank breaks the limits: with --bank auto it passes"
                )
            }
            OptimiseObstacle::OverLimits => {
                format!("{verdict}. To go further, {search_hint}, or slow the car")
            }
            OptimiseObstacle::NoVerdict => verdict,
        })
    }
}

impl HeartlineDisplacement {
    fn describe(&self, units: DisplayUnits) -> String {
        let distance = self.vector.norm();
        let direction = match self.vector.y / distance {
            0.5.. => "upward",
            ..-0.5 => "downward",
            _ => "mostly level",
        };
        let near = self.point.map(|index| format!(", near points[{index}]")).unwrap_or_default();
        format!(
            "{} at {}{near}, {direction}",
            units.format_length(distance),
            units.format_distance(self.s, 0)
        )
    }
}

fn format_figures(summary: &Summary) -> Vec<(&'static str, String)> {
    let units = summary.track.units();
    let figures = &summary.figures;
    let range = |axis: usize| {
        let [min, max] = figures.g[axis].map(|peak| format_signed(peak.value, 2));
        format!("{min} to {max} g")
    };
    let limits = match summary.outcome_summary().passes {
        Some(true) => format!("pass, {}", format_margin(summary.limits.margin())),
        Some(false) => format!("fail, {}", format_margin(summary.limits.margin())),
        None => "no verdict".into(),
    };
    let end = match summary.end {
        Some(End::FINISHED) => "finished".into(),
        _ => summary.headline().text,
    };
    vec![
        ("end", end),
        ("limits", limits),
        ("cost", format_significant(summary.last.cost, 4)),
        ("vertical", range(0)),
        ("lateral", range(1)),
        ("longitudinal", range(2)),
        ("airtime", units.format_time(figures.airtime, 1)),
        ("inversions", figures.inversions.to_string()),
        ("top speed", units.format_speed(figures.top_speed.value)),
        ("largest drop", units.format_distance(figures.largest_drop.value, 1)),
        ("length", units.format_distance(summary.track.length(), 1)),
        ("duration", units.format_time(summary.last.t, 1)),
    ]
}
