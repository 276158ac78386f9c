//! Copying a link to the present state, and opening one.

use crate::app::editing::replacement::Replacement;
use crate::app::{Explorer, host};
use crate::files::link::Link;
use crate::files::{Fault, Loaded};
use crate::support::numbers::grouped;

/// Some mail and chat programs cut off a link that is longer.
const SAFE_LENGTH: usize = 4000;

impl Explorer {
    pub(in crate::app) fn page_address(&self) -> Option<String> {
        self.preferences.page_address.clone().or_else(host::page_address)
    }

    pub(in crate::app) fn copy_link(&mut self) {
        let (lesson, page) = (
            self.active_lesson.as_ref().map(|active_lesson| (active_lesson.lesson.clone(), active_lesson.index)),
            self.page_address(),
        );
        let link = match (Link { document: self.document_on_show().clone(), lesson }).to_text(page.as_deref()) {
            Ok(link) => link,
            Err(fault) => return self.toasts.error(format!("No link was copied: {fault}.")),
        };
        let mut notices = vec!["Copied the link.".to_owned()];
        if page.is_none() {
            notices.push("It opens when it is pasted into this program. For a browser to open it, set File ▸ Address of the web page.".to_owned());
        }
        if link.len() > SAFE_LENGTH {
            notices.push(format!(
                "It has {} characters, and some mail programs would cut it off.",
                grouped(link.len() as u64)
            ));
        }
        host::copy(&self.context, link);
        self.toasts.inform_all(notices);
    }

    pub(in crate::app) fn open_link(&mut self, link: Result<Loaded<Link>, Fault>) {
        match link {
            Ok(Loaded { value: Link { document, lesson: Some((lesson, index)) }, notices }) => {
                self.begin_lesson_at(lesson, index, document);
                self.toasts.inform_all(notices);
            }
            Ok(link) => self.replace_work(Replacement::of_link(link)),
            Err(fault) => self.toasts.error(format!("The link could not be opened: {fault}.")),
        }
    }
}
