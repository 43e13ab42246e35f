//! The messages that the inspector shows until the next key.
//!
//! A message takes only the bottom line, so that it never moves the layout. An expanded message
//! that is too long for that line is shown whole in front of the panes.

use crate::ride::Summary;
use crate::text::{escape_control_chars, format_count};
use crate::words::Headline;

#[derive(Clone)]
pub struct StatusMessage {
    /// The paragraphs, with control characters made safe to print.
    pub text: Vec<String>,
    /// Assumptions, which are listed after the text when expanded, and otherwise only counted.
    pub assumptions: Vec<String>,
    pub is_error: bool,
    pub is_expanded: bool,
    /// Whether the first paragraph describes the ride's ending, to which advice may yet be added.
    starts_with_ending: bool,
}

impl StatusMessage {
    pub fn new(text: impl IntoIterator<Item: AsRef<str>>, is_error: bool) -> Self {
        let text =
            text.into_iter().map(|text| escape_control_chars(text.as_ref()).into_owned()).collect();
        Self {
            text,
            assumptions: Vec::new(),
            is_error,
            is_expanded: false,
            starts_with_ending: false,
        }
    }

    pub fn into_expanded(self) -> Self {
        Self { is_expanded: true, ..self }
    }

    /// The whole message on one line, which may be too long to show.
    pub fn one_line_text(&self) -> String {
        let assumptions_hint = (!self.assumptions.is_empty()).then(|| {
            let count = format_count(self.assumptions.len(), "assumption");
            format!("{count}: press e to read, or 4 for the summary")
        });
        self.text.iter().cloned().chain(assumptions_hint).collect::<Vec<_>>().join(" · ")
    }
}

#[derive(Default)]
pub struct Messages {
    pub latest: Option<StatusMessage>,
    /// The error in a file or a solver's run, while the screen still shows the last good version.
    pub stale_error: Option<StatusMessage>,
    /// What the solver printed at the cursor's tick.
    pub solver_output: Option<StatusMessage>,
    /// The message that the last key dismissed, which `e` brings back.
    previous: Option<StatusMessage>,
    /// The verdict from before a change, until that of the changed ride is known.
    pub verdict_before: Option<Headline>,
}

impl Messages {
    pub fn current_message(&self) -> Option<&StatusMessage> {
        self.latest.as_ref().or(self.solver_output.as_ref()).or(self.stale_error.as_ref())
    }

    pub fn clear(&mut self) {
        self.previous = self.latest.take();
    }

    pub fn show_info(&mut self, text: impl AsRef<str>) {
        self.show_paragraphs([text]);
    }

    pub fn show_paragraphs(&mut self, paragraphs: impl IntoIterator<Item: AsRef<str>>) {
        self.show_with_assumptions(paragraphs, Vec::new());
    }

    /// Shows a message, with a count of the assumptions that there are to read.
    pub fn show_with_assumptions(
        &mut self,
        paragraphs: impl IntoIterator<Item: AsRef<str>>,
        assumptions: Vec<String>,
    ) {
        let message = StatusMessage { assumptions, ..StatusMessage::new(paragraphs, false) };
        self.latest = Some(message).filter(|message| !message.one_line_text().is_empty());
    }

    /// Shows a message in full, as the user asked for it.
    pub fn show_expanded(&mut self, paragraphs: impl IntoIterator<Item: AsRef<str>>) {
        self.latest = Some(StatusMessage::new(paragraphs, false).into_expanded());
    }

    /// Shows an error. Errors are expanded, because the suggested fix comes last.
    pub fn show_error(&mut self, text: impl ToString) {
        self.latest = Some(StatusMessage::new([text.to_string()], true).into_expanded());
    }

    /// Expands the message that was showing. If there was none, shows the ride's `assumptions`.
    pub fn expand_previous(&mut self, assumptions: Vec<String>) {
        let message = match self
            .previous
            .take()
            .or(self.solver_output.clone())
            .or(self.stale_error.clone())
        {
            Some(message) if message.is_expanded => return,
            Some(message) => message,
            None if assumptions.is_empty() => StatusMessage::new(["nothing was assumed"], false),
            None => StatusMessage { assumptions, ..StatusMessage::new([""; 0], false) },
        };
        self.latest = Some(message.into_expanded());
    }

    /// Shows how a change affected the verdict, ahead of any message that is showing.
    pub fn show_verdict_change(&mut self, verdict: &Headline) {
        let Some(before) = self.verdict_before.take() else { return };
        let text = match before.text == verdict.text {
            true => format!("still {}", verdict.text),
            false => format!("now {}; was {}", verdict.text, before.text),
        };
        match &mut self.latest {
            Some(message) if message.is_expanded => {}
            Some(message) => message.text.insert(message.starts_with_ending.into(), text),
            None => self.show_info(text),
        }
    }

    /// Shows how the ride ends, ahead of any message that is showing.
    pub fn show_ending(&mut self, summary: &Summary) {
        let is_fault = summary.end.is_some_and(|end| end.is_fault());
        let mut message = StatusMessage::new([summary.describe_ending_with_name()], is_fault);
        message.starts_with_ending = true;
        if let Some(earlier) =
            self.latest.take().filter(|shown| shown.starts_with_ending || !shown.is_error)
        {
            message.text.extend(earlier.text.into_iter().skip(earlier.starts_with_ending.into()));
            message.assumptions = earlier.assumptions;
            message.is_expanded = earlier.is_expanded;
        }
        self.latest = Some(message);
    }

    /// Updates the description of the ending, if it is showing.
    pub fn refresh_ending(&mut self, summary: &Summary) {
        if self.latest.as_ref().is_some_and(|message| message.starts_with_ending) {
            self.show_ending(summary);
        }
    }
}
