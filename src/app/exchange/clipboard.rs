//! What can be copied: a link, or the `mfng` command that reproduces what is on screen.

use crate::app::command::Reproduce;
use crate::app::editing::workspace::Workspace;
use crate::app::host;
use crate::app::run::Fitting;
use crate::files::document::Document;
use crate::files::link::Link;
use crate::files::model_file::document_json;
use crate::files::view::Theories;
use crate::support::numbers::grouped;

/// Some mail and chat programs cut off a link that is longer.
const SAFE_LENGTH: usize = 4000;

pub(in crate::app) fn copy(workspace: &mut Workspace, what: &str, text: String) {
    host::copy(&workspace.context, text);
    workspace.toasts.inform(format!("Copied {what}."));
}

/// `page` is the address of the web page, if it is known.
pub(in crate::app) fn copy_link(workspace: &mut Workspace, page: Option<&str>) {
    let lesson = workspace.active_lesson.as_ref().map(|active| (active.lesson.clone(), active.index));
    let link = match (Link { document: workspace.document_on_show().clone(), lesson }).to_text(page) {
        Ok(link) => link,
        Err(fault) => return workspace.toasts.error(format!("No link was copied: {fault}.")),
    };
    let mut what = "the link".to_owned();
    if page.is_none() {
        what += ". It opens when it is pasted into this program. For a browser, set File ▸ Address of the web page";
    }
    if link.len() > SAFE_LENGTH {
        what += &format!(". It has {} characters, and some mail programs would cut it off", grouped(link.len() as u64));
    }
    copy(workspace, &what, link);
}

/// The whole document goes in on standard input, so the command stays true whatever happens to
/// any file. A fit starts where the last run did. On Windows it is for PowerShell.
pub(in crate::app) fn command(what: Reproduce, shown: &Document, fitting: &Fitting) -> String {
    let mut document = shown;
    let arguments = match what {
        Reproduce::Figure(subject) => format!("figure {0} - -o {0}.svg", subject.name()),
        Reproduce::Numbers => {
            format!("analyze -{}", if document.view.theory == Theories::Paper { " --theory paper" } else { "" })
        }
        Reproduce::Graph => "sample - -o graph.txt".to_owned(),
        Reproduce::Fit => {
            document = fitting.start().unwrap_or(document);
            format!("fit --start - --steps {} -o fitted.json", document.work.problem().steps())
        }
    };
    let json = document_json(document);
    if cfg!(windows) {
        format!("@'\n{json}'@ | mfng {arguments}\n")
    } else {
        format!("mfng {arguments} <<'MODEL'\n{json}MODEL\n")
    }
}
