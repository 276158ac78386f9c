//! The errors and notices that wait to be read. A message is never there twice.

use std::fmt::Display;

const MOST_KEPT: usize = 3;
/// A click that confirms a bad value may also press a button. So many seconds keep that from hiding the refusal.
const TIME_TO_NOTICE: f64 = 0.4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::app) enum Kind {
    /// It goes once there has been time to read it.
    Notice,
    /// A notice about a gesture in progress, which the next such replaces.
    Report,
    /// It stays until it is dismissed.
    Error,
    /// An error in what was typed or asked, which goes when the user does something else.
    Refusal,
}

pub(in crate::app) struct Toast {
    pub text: String,
    pub kind: Kind,
    /// When it was first on screen.
    pub since: Option<f64>,
}

impl Toast {
    /// When it will have been read, in seconds. `None` for errors, and until it has been on screen.
    pub fn end(&self) -> Option<f64> {
        matches!(self.kind, Kind::Notice | Kind::Report).then_some(self.since? + 3.0 + self.text.len() as f64 / 20.0)
    }
}

#[derive(Default)]
pub(in crate::app) struct Toasts(pub Vec<Toast>);

impl Toasts {
    pub fn error(&mut self, error: impl Display) {
        self.add(error.to_string(), Kind::Error);
    }

    pub fn refuse(&mut self, cause: impl Display) {
        self.0.retain(|toast| toast.kind != Kind::Refusal);
        self.add(cause.to_string(), Kind::Refusal);
    }

    pub fn take_back_refusal(&mut self, now: f64) {
        self.0.retain(|toast| {
            toast.kind != Kind::Refusal || toast.since.is_none_or(|since| now - since < TIME_TO_NOTICE)
        });
    }

    pub fn inform(&mut self, text: String) {
        self.add(text, Kind::Notice);
    }

    /// Several notices about one thing, together.
    pub fn inform_all(&mut self, notices: Vec<String>) {
        if !notices.is_empty() {
            self.inform(notices.join(" "));
        }
    }

    /// Shows or clears the message about the current gesture, such as a limit that it has reached.
    pub fn report(&mut self, text: Option<String>) {
        self.0.retain(|toast| toast.kind != Kind::Report);
        text.into_iter().for_each(|text| self.add(text, Kind::Report));
    }

    fn add(&mut self, text: String, kind: Kind) {
        self.0.retain(|toast| toast.text != text);
        self.0.drain(..(self.0.len() + 1).saturating_sub(MOST_KEPT));
        self.0.push(Toast { text, kind, since: None });
    }
}
