//! The errors and notices on screen. A message is never shown twice at once.

use std::fmt::Display;

const MOST_SHOWN: usize = 3;

pub(in crate::app) struct Toast {
    pub text: String,
    /// Errors stay until they are dismissed.
    pub is_error: bool,
    /// When it was first on screen.
    pub since: Option<f64>,
    /// Whether it describes a gesture in progress, and is replaced by the next such message.
    is_running_report: bool,
}

impl Toast {
    /// Long enough to read it, in seconds.
    pub fn lifetime(&self) -> f64 {
        3.0 + self.text.len() as f64 / 20.0
    }
}

#[derive(Default)]
pub(in crate::app) struct Toasts(pub Vec<Toast>);

impl Toasts {
    pub fn error(&mut self, error: impl Display) {
        self.add(error.to_string(), true);
    }

    pub fn inform(&mut self, text: String) {
        self.add(text, false);
    }

    /// Several notices about one thing, together.
    pub fn inform_all(&mut self, notices: Vec<String>) {
        if !notices.is_empty() {
            self.inform(notices.join("\n"));
        }
    }

    /// Shows or clears the message about the current gesture, such as a limit that it has reached.
    pub fn report(&mut self, text: Option<String>) {
        self.0.retain(|toast| !toast.is_running_report);
        if let Some(text) = text {
            self.inform(text);
            self.0.last_mut().into_iter().for_each(|toast| toast.is_running_report = true);
        }
    }

    fn add(&mut self, text: String, is_error: bool) {
        self.0.retain(|toast| toast.text != text);
        self.0.drain(..(self.0.len() + 1).saturating_sub(MOST_SHOWN));
        self.0.push(Toast { text, is_error, since: None, is_running_report: false });
    }
}
