//! What the inspector has to say, until the next key.

use crate::ride::Summary;
use crate::text::harmless;

pub struct Message {
    /// Its paragraphs are safe to print.
    pub text: Vec<String>,
    pub is_error: bool,
    /// Its first paragraph tells how the ride ends, to which advice may yet be added.
    tells_ending: bool,
}

impl Message {
    pub fn new(text: impl IntoIterator<Item: AsRef<str>>, is_error: bool) -> Self {
        let text = text.into_iter().map(|text| harmless(text.as_ref()).into_owned()).collect();
        Self { text, is_error, tells_ending: false }
    }
}

#[derive(Default)]
pub struct Messages {
    pub latest: Option<Message>,
    /// What is wrong with a file on disk, while the ride is of its last good version.
    pub stale: Option<Message>,
}

impl Messages {
    pub fn shown(&self) -> Option<&Message> {
        self.latest.as_ref().or(self.stale.as_ref())
    }

    pub fn clear(&mut self) {
        self.latest = None;
    }

    pub fn tell(&mut self, text: impl AsRef<str>) {
        self.tell_all([text]);
    }

    pub fn tell_all(&mut self, paragraphs: impl IntoIterator<Item: AsRef<str>>) {
        self.latest = Some(Message::new(paragraphs, false)).filter(|it| !it.text.is_empty());
    }

    pub fn complain(&mut self, text: impl ToString) {
        self.latest = Some(Message::new([text.to_string()], true));
    }

    /// Tells how the ride ends, ahead of any news that is showing.
    pub fn tell_ending(&mut self, summary: &Summary) {
        let is_fault = summary.end.is_some_and(|end| end.is_fault());
        let mut message = Message::new([summary.named_ending()], is_fault);
        message.tells_ending = true;
        if let Some(earlier) = self.latest.take().filter(|it| it.tells_ending || !it.is_error) {
            message.text.extend(earlier.text.into_iter().skip(earlier.tells_ending.into()));
        }
        self.latest = Some(message);
    }

    /// Brings the ending up to date, if it is being told.
    pub fn retell_ending(&mut self, summary: &Summary) {
        if self.latest.as_ref().is_some_and(|message| message.tells_ending) {
            self.tell_ending(summary);
        }
    }
}
