//! The `mfng` commands that reproduce what is on screen.

use crate::app::command::Reproduce;
use crate::app::run::Fitting;
use crate::files::document::Document;
use crate::files::model_file::document_json;
use crate::files::view::Theories;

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
