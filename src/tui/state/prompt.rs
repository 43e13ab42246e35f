//! The command line's text, caret and history. `tui-input` does the editing.

use tui_input::{Input, InputRequest};

/// The longest line, in bytes: enough for any condition or path, but not for a runaway paste.
const MAX_LENGTH: usize = 1000;

#[derive(Default)]
pub struct Prompt {
    input: Input,
    /// The completions that Tab last offered, and which of them it inserted.
    pub completions: Vec<String>,
    pub selected_completion: Option<usize>,
    history: Vec<String>,
    /// How many entries back in the history the text came from.
    history_depth: usize,
}

impl Prompt {
    pub fn is_empty(&self) -> bool {
        self.input.value().is_empty()
    }

    /// The text before the caret, and the text from it on.
    pub fn split_at_caret(&self) -> (&str, &str) {
        let text = self.input.value();
        let caret = text.char_indices().nth(self.input.cursor());
        text.split_at(caret.map_or(text.len(), |(byte, _)| byte))
    }

    pub fn start_with_text(&mut self, text: &str) {
        self.set_text(text);
        self.history_depth = 0;
    }

    fn set_text(&mut self, text: &str) {
        self.input = std::mem::take(&mut self.input).with_value(text.into());
        self.clear_completions();
    }

    /// Puts `word` in place of the text from the byte at `start` to the caret.
    pub fn replace_to_caret(&mut self, start: usize, word: &str) {
        let (before, after) = self.split_at_caret();
        let before = format!("{}{word}", &before[..start]);
        let caret = before.chars().count();
        let text = before + after;
        self.input = std::mem::take(&mut self.input).with_value(text).with_cursor(caret);
    }

    pub fn clear_completions(&mut self) {
        self.completions = Vec::new();
        self.selected_completion = None;
    }

    pub fn edit(&mut self, request: InputRequest) {
        let is_full = self.input.value().len() >= MAX_LENGTH;
        match request {
            InputRequest::InsertChar(character) if is_full || character.is_control() => {}
            InputRequest::Yank if is_full => {}
            _ => _ = self.input.handle(request),
        }
    }

    /// Deletes back to a space, as Ctrl-W does in a shell, so that a whole path goes at once.
    pub fn delete_to_space(&mut self) {
        let (before, _) = self.split_at_caret();
        let word_start = before.trim_end().trim_end_matches(|c: char| !c.is_whitespace()).len();
        self.replace_to_caret(word_start, "");
    }

    pub fn recall_history(&mut self, older: bool) {
        self.history_depth = if older {
            (self.history_depth + 1).min(self.history.len())
        } else {
            self.history_depth.saturating_sub(1)
        };
        let entry = self.history.get(self.history.len() - self.history_depth).cloned();
        self.set_text(&entry.unwrap_or_default());
    }

    /// Returns the finished line, and adds it to the history.
    pub fn submit(&mut self) -> String {
        let line = self.input.value().trim().to_owned();
        if !line.is_empty() && self.history.last() != Some(&line) {
            self.history.push(line.clone());
        }
        line
    }
}
