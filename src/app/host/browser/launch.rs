//! Starting and leaving the page. The same program also starts in each web worker.

use std::process::ExitCode;

use wasm_bindgen::prelude::*;

use super::Host;
use crate::app::command::Action;
use crate::app::toolkit::theme;
use crate::app::{Explorer, job};
use crate::files::Loaded;
use crate::app::exchange::saving::Replacement;
use crate::files::link::{self, Link};

#[wasm_bindgen(raw_module = "./host.js")]
extern "C" {
    #[wasm_bindgen(js_name = isWorker)]
    fn is_worker() -> bool;
    fn canvas() -> JsValue;
    /// The part of the address from its `#` on.
    fn fragment() -> String;
    #[wasm_bindgen(js_name = lacksGpu)]
    fn lacks_gpu() -> bool;
    #[wasm_bindgen(js_name = takeKeysFromBrowser)]
    fn take_keys_from_browser(keys: Vec<String>);
    /// `keep_work` returns whether anything would be lost by closing the tab.
    #[wasm_bindgen(js_name = onLeaving)]
    fn on_leaving(keep_work: &Closure<dyn Fn() -> bool>);
    #[wasm_bindgen(js_name = showExplorer)]
    fn show_explorer();
    #[wasm_bindgen(js_name = showFailure)]
    fn show_failure(message: &str);
}

#[wasm_bindgen(raw_module = "./autosave.js")]
extern "C" {
    /// Whether this tab has already worked on the link in its address, before a reload.
    #[wasm_bindgen(js_name = hasVisited)]
    fn has_visited() -> bool;
}

/// Starts the explorer on the page's canvas, or in a web worker waits for jobs.
pub fn main() -> ExitCode {
    if is_worker() {
        job::serve_jobs();
    } else {
        wasm_bindgen_futures::spawn_local(start());
    }
    ExitCode::SUCCESS
}

async fn start() {
    let runner = eframe::WebRunner::new();
    // In place of eframe's, which tells only the console.
    std::panic::set_hook(Box::new(|panic| {
        show_failure(&format!("The explorer has stopped ({panic}). Reload the page to go on from the autosave."));
    }));
    let options = eframe::WebOptions { dithering: false, ..Default::default() };
    let create: eframe::AppCreator = Box::new(|creation| Ok(Box::new(open_explorer(&creation.egui_ctx))));
    if let Err(error) = runner.start(canvas().unchecked_into(), options, create).await {
        return show_failure(&format!("The explorer cannot start: {}", error.as_string().unwrap_or_default()));
    }
    let shortcuts = Action::WITH_SHORTCUTS.into_iter().filter_map(Action::shortcut);
    let spell = |shortcut: egui::KeyboardShortcut| {
        format!("{}{}", if shortcut.modifiers.command { "Ctrl+" } else { "" }, shortcut.logical_key.name())
    };
    take_keys_from_browser(shortcuts.map(spell).collect());
    let keep_work = Closure::new(move || {
        runner.app_mut::<Explorer>().is_some_and(|mut explorer| {
            before_exit(&mut explorer);
            would_lose_work(&mut explorer)
        })
    });
    on_leaving(&keep_work);
    keep_work.forget();
    show_explorer();
}

fn open_explorer(context: &egui::Context) -> Explorer {
    let link = Some(fragment()).filter(|fragment| link::is_link(fragment)).map(|fragment| Link::parse(&fragment));
    // A lesson keeps the user's own work aside by itself.
    let is_visiting = matches!(&link, Some(Ok(link)) if link.value.lesson.is_none());
    if lacks_gpu() {
        theme::turn_fades_off(context);
    }
    let mut explorer = Explorer::new(context, Host::new(is_visiting));
    match link {
        Some(Ok(_)) if is_visiting && has_visited() => {}
        Some(Ok(link)) if is_visiting => visit(&mut explorer, link),
        Some(link) => explorer.files.open_link(&mut explorer.workspace, link),
        None => {}
    }
    explorer
}

/// Shows a link's model without asking to save first, since the user's own autosave stays as it is.
fn visit(explorer: &mut Explorer, mut link: Loaded<Link>) {
    if explorer.workspace.editor.is_unsaved() {
        link.notices.push("Your own work is kept. It is at this page’s address without the part from # on.".to_owned());
    }
    explorer.files.replace_now(&mut explorer.workspace, Replacement::new(link.value.document, None, link.notices));
}

/// Brings the autosave up to date. The user may yet stay, so nothing is ended.
pub(in crate::app) fn before_exit(explorer: &mut Explorer) {
    explorer.session.write_now(explorer.workspace.own_work(), &explorer.files.preferences);
}

/// Whether there are changes that no lasting autosave holds: in a lesson, or to a link's model.
fn would_lose_work(explorer: &mut Explorer) -> bool {
    let is_kept = !explorer.files.host.is_visiting && explorer.session.is_working();
    // The first is the user's own work.
    explorer.workspace.editors().skip(is_kept.into()).any(|editor| editor.is_unsaved())
}
