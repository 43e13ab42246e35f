//! A run's result in a few words, for the inspector's header and the top of the report.

use super::limits::format_margin;
use crate::audit::AuditVerdict;
use crate::ride::limits::VerdictCoverage;
use crate::ride::{EnergyVerdict, Summary};
use crate::text::format_count;
use crate::tick::End;

#[derive(Clone, Debug, PartialEq)]
pub struct Headline {
    pub text: String,
    /// Any qualification of the text, from the longest wording to the shortest.
    pub caveats: Vec<String>,
    pub is_alarm: bool,
}

impl Headline {
    fn new(text: String, is_alarm: bool) -> Self {
        Self { text, caveats: Vec::new(), is_alarm }
    }

    /// Each way to write the headline with its caveat, longest first.
    pub fn texts_longest_first(&self) -> Vec<String> {
        let with_caveat = |caveat: &String| format!("{}{caveat}", self.text);
        match self.caveats[..] {
            [] => vec![self.text.clone()],
            _ => self.caveats.iter().map(with_caveat).collect(),
        }
    }

    pub fn full_text(&self) -> String {
        format!("{}{}", self.text, self.caveats.first().map_or("", String::as_str))
    }
}

impl Summary {
    /// How the ride ends and its margin, or a trace's findings.
    pub(crate) fn headline(&self) -> Headline {
        if let EnergyVerdict::Leak(leak) = &self.energy {
            // The ending and the margin cannot be trusted while the solver is broken.
            return Headline::new(format!("unexplained drift at tick {}", leak.first_tick), true);
        }
        let Some(end) = self.end else { return Headline::new("solving…".into(), false) };
        if let Some(verdict) = self.audit_verdict() {
            let text = match verdict {
                AuditVerdict::Findings => format_count(self.findings().count(), "finding"),
                other => other.name().into(),
            };
            return Headline::new(text, verdict != AuditVerdict::Clean);
        }
        let limits = &self.limits;
        let ending = end.name().replace('_', " ");
        let margin = format_margin(limits.margin());
        let mut headline = match limits.coverage {
            VerdictCoverage::Unfinished { .. } => {
                let place = match self.rollback_distance() {
                    Some(farthest) => {
                        format!(", got to {}", self.units().format_distance(farthest, 0))
                    }
                    None => {
                        format!(" at {}", self.units().format_distance(self.last.location.s, 0))
                    }
                };
                Headline::new(ending + &place, true)
            }
            _ if !limits.unmodelled.is_empty() => {
                Headline::new(format!("{ending}, no verdict"), false)
            }
            _ if end == End::FINISHED && limits.is_far_from_limits() => {
                Headline::new(format!("{ending}, far from limits"), false)
            }
            _ if end == End::FINISHED => {
                Headline::new(format!("{ending}, {margin}"), !limits.passes())
            }
            _ => Headline::new(format!("{ending}, {margin} so far"), !limits.passes()),
        };
        let names = limits.depends_on().join(" and ").replace('_', " ");
        if !names.is_empty() {
            let longest = format!(", depending on the {names} assumed");
            headline.caveats =
                vec![longest, format!(", depending on {names}"), ", it depends".into()];
        }
        headline
    }
}
