//! The command line's text, caret and history.

/// Characters. Room for any condition or path, but not for a runaway paste.
const MAX_LENGTH: usize = 1000;

#[derive(Default)]
pub struct Prompt {
    pub before_caret: String,
    pub after_caret: String,
    /// What Tab offered last, and which of them it has put in.
    pub offers: Vec<String>,
    pub offer_taken: Option<usize>,
    history: Vec<String>,
    /// How many entries back in the history the text came from.
    recalled: usize,
}

impl Prompt {
    pub fn replace(&mut self, text: &str) {
        self.before_caret = text.into();
        self.after_caret = String::new();
        self.withdraw_offers();
    }

    pub fn start(&mut self, text: &str) {
        self.replace(text);
        self.recalled = 0;
    }

    pub fn withdraw_offers(&mut self) {
        self.offers = Vec::new();
        self.offer_taken = None;
    }

    pub fn insert(&mut self, character: char) {
        if !character.is_control() && self.before_caret.len() + self.after_caret.len() < MAX_LENGTH
        {
            self.before_caret.push(character);
        }
    }

    pub fn left(&mut self) -> bool {
        self.before_caret.pop().map(|character| self.after_caret.insert(0, character)).is_some()
    }

    pub fn right(&mut self) -> bool {
        let moves = !self.after_caret.is_empty();
        if moves {
            self.before_caret.push(self.after_caret.remove(0));
        }
        moves
    }

    pub fn delete_word(&mut self) {
        let kept =
            self.before_caret.trim_end().trim_end_matches(|c: char| !c.is_whitespace()).len();
        self.before_caret.truncate(kept);
    }

    pub fn recall(&mut self, older: bool) {
        self.recalled = if older {
            (self.recalled + 1).min(self.history.len())
        } else {
            self.recalled.saturating_sub(1)
        };
        let entry = self.history.get(self.history.len() - self.recalled).cloned();
        self.replace(&entry.unwrap_or_default());
    }

    /// The finished line, which joins the history.
    pub fn submit(&mut self) -> String {
        let line = format!("{}{}", self.before_caret, self.after_caret).trim().to_owned();
        if !line.is_empty() && self.history.last() != Some(&line) {
            self.history.push(line.clone());
        }
        line
    }
}
