//! User-facing text for a solver that is running: how it ended, and what changed since its last
//! run.

use std::fmt;
use std::process::ExitStatus;

use crate::live::StreamOutcome;
use crate::ride::{RowComparison, RunChange, Summary};
use crate::text::{format_compact, format_count};

impl fmt::Display for StreamOutcome {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.failed_status(), &self.error, self.status) {
            (Some(status), ..) => f.write_str(&describe_exit_failure(status)),
            (None, Some(_), _) => f.write_str("reading stopped"),
            (None, None, Some(_)) => f.write_str("exit 0"),
            (None, None, None) => f.write_str("ended"),
        }
    }
}

fn describe_exit_failure(status: ExitStatus) -> String {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return match signal_hook::low_level::signal_name(signal) {
            Some(name) => format!("killed by {name}"),
            None => format!("killed by signal {signal}"),
        };
    }
    status.code().map_or("failed".into(), |code| format!("failed, exit {code}"))
}

impl Summary {
    /// A trace's verdict, or the count of its findings while its rows are still being checked.
    pub(crate) fn describe_verdict_so_far(&self) -> String {
        match (self.end, self.findings().count()) {
            (Some(_), _) => self.headline().text,
            (None, 0) => "no findings".into(),
            (None, count) => format_count(count, "finding"),
        }
    }
}

impl fmt::Display for RunChange<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let runs = [self.after, self.before];
        let so_far = if self.is_complete { "" } else { " so far" };
        let [after, before] = runs.map(Summary::describe_verdict_so_far);
        let is_same = after == before;
        // This gives "2 findings, was 5", without repeating the noun.
        let count = before.strip_suffix(" findings").or(before.strip_suffix(" finding"));
        let before = match count.filter(|_| after.contains("finding")) {
            Some("no") => "none",
            count => count.unwrap_or(&before),
        };
        match is_same {
            true => write!(f, "still {after}{so_far}; ")?,
            false => write!(f, "{after}{so_far}, was {before}; ")?,
        }
        match self.rows {
            RowComparison::Same => write!(f, "no row differs{so_far}")?,
            RowComparison::Differs(first) => write!(f, "differs from tick {}", first.at.tick)?,
            RowComparison::Unknown => f.write_str("no rows to compare")?,
        }
        if !self.is_complete {
            return Ok(());
        }
        let seconds = runs.map(|run| format_compact(run.duration(), 4));
        write!(f, "; {}", format_with_previous(seconds, "s"))?;
        if runs.iter().all(|run| run.analysis.as_ref().is_some_and(|analysis| analysis.has_speed()))
        {
            let energy_changes =
                runs.map(|run| run.last.ledger.total_energy() - run.last.ledger.initial);
            let is_large = energy_changes.iter().any(|joules| joules.abs() >= 1e3);
            let (unit, unit_size) = if is_large { ("kJ", 1e3) } else { ("J", 1.0) };
            let format_signed_energy = |joules: f64| {
                format!(
                    "{}{}",
                    if joules > 0.0 { "+" } else { "" },
                    format_compact(joules / unit_size, 3)
                )
            };
            write!(
                f,
                "; energy {}",
                format_with_previous(energy_changes.map(format_signed_energy), unit)
            )?;
        }
        Ok(())
    }
}

/// A figure, and what it was before if that differs.
fn format_with_previous([after, before]: [String; 2], unit: &str) -> String {
    match after == before {
        true => format!("{after} {unit}"),
        false => format!("{after} {unit}, was {before}"),
    }
}
