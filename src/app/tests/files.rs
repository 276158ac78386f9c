use std::fs;

use egui::{Key, Modifiers, vec2};

use super::Window;
use crate::figure::export::{Figure, OnScreen};
use crate::figure::page::Page;
use crate::figure::subject::Subject;
use crate::files::presets::PRESETS;
use crate::files::read_document;
use crate::fit::target::Goal;
use crate::{Budget, Sampler};

fn edited_window(mut window: Window) -> Window {
    window.drag(window.rect("Cell 0, 1").center(), vec2(0.0, 30.0));
    window.set_option("Seed", "42");
    window.choose(&["Add a target", "Degrees", "Power law"]);
    window.pick("Options ▾", "Both");
    window
}

#[test]
fn saving_and_reopening_brings_back_the_whole_document() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.json");
    let mut window = edited_window(Window::new());
    assert!(window.app().title.contains('•'));
    window.key(Modifiers::COMMAND, Key::S);
    window.enter(path.to_str().unwrap());
    window.wait_for_files();
    assert_eq!(window.app().title, "mine.json – mfng");
    assert_eq!(window.app().files.preferences.recent_files, std::slice::from_ref(&path));
    let mut other = Window::new();
    other.key(Modifiers::COMMAND, Key::O);
    other.enter(path.to_str().unwrap());
    other.wait_for_files();
    assert_eq!(other.workspace().editor.document(), window.workspace().editor.document());
}

#[test]
fn unsaved_work_is_replaced_only_after_a_question() {
    let mut window = edited_window(Window::new());
    let mine = window.work();
    window.choose(&["File", "Open a preset", "Bipartite", "Cancel"]);
    assert_eq!(window.work(), mine);
    window.choose(&["File", "Open a preset", "Bipartite", "Don’t save"]);
    assert_eq!(window.work().name.unwrap(), "Bipartite");
    window.undo();
    assert_eq!(window.work(), mine);
}

#[test]
fn a_dropped_network_becomes_the_target_and_a_bad_file_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let [network, model] = ["edges.txt", "model.json"].map(|name| folder.path().join(name));
    fs::write(&network, "0 1\n1 0\n1 2\n2 0\n2 3\n4 4\n").unwrap();
    fs::write(&model, r#"{"lengths": [1, 1], "probabilities": [[1, 2], [3, 1]], "iterations": 2, "nodes": 9}"#)
        .unwrap();
    let mut window = Window::new();
    window.drop_file(&model);
    window.wait_for_files();
    assert!(window.toasts().contains("probabilities[1][0]") && window.work() == PRESETS[0].work);
    window.drop_file(&network);
    window.wait_for_files();
    assert!(matches!(&window.work().targets[0].goal, Goal::Network { statistics, .. } if statistics.triangles() == 1));
    assert!(window.toasts().contains("1 loop"), "{}", window.toasts());
    assert!(window.app().derived.plots().iter().all(|plot| plot.legend().iter().any(|entry| entry.0 == "data")));
}

#[test]
fn the_window_reopens_where_it_was_without_having_been_closed() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = edited_window(Window::with_state_in(Some(folder.path())));
    let (document, autosave) = (window.workspace().editor.document().clone(), folder.path().join("session-1.json"));
    window.wait_until(|_| read_document(&autosave).is_ok_and(|saved| saved.value == document));
    drop(window);
    let window = Window::with_state_in(Some(folder.path()));
    assert_eq!(*window.workspace().editor.document(), document);
    assert!(window.workspace().editor.is_unsaved());
}

#[test]
fn a_damaged_autosave_is_set_aside_with_a_notice() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("session-1.json"), "{\"lengths\": [0.").unwrap();
    let window = Window::with_state_in(Some(folder.path()));
    assert!(window.toasts().contains("set aside") && window.work() == PRESETS[0].work);
    assert_eq!(fs::read_to_string(folder.path().join("session-1.damaged-1.json")).unwrap(), "{\"lengths\": [0.");
}

#[test]
fn the_exported_graph_is_the_one_that_the_seed_gives() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("graph.txt");
    let mut window = Window::new();
    window.set_option("Seed", "7");
    window.choose(&["File", "Export graph", "Export…"]);
    window.enter(path.to_str().unwrap());
    window.wait_for_files();
    let graph = Sampler::new(&window.model(), 7, Budget::default()).unwrap().graph().unwrap();
    let text = fs::read_to_string(path).unwrap();
    assert!(text.lines().skip(1).eq(graph.edges().map(|(u, v)| format!("{u} {v}"))));
}

#[test]
fn a_series_of_graphs_goes_to_numbered_files_and_replaces_none() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::new();
    let export = |window: &mut Window| {
        window.choose(&["File", "Export graph"]);
        window.fill("How many value", "3");
        window.click("Export…");
        window.enter(folder.path().join("g").to_str().unwrap());
        window.wait_for_files();
        fs::read_to_string(folder.path().join("g-3.txt")).unwrap()
    };
    let third = export(&mut window);
    let edges = Sampler::new(&window.model(), 3, Budget::default()).unwrap().graph().unwrap().edges().len();
    assert_eq!(third.lines().count(), edges + 1);
    window.pick("Options ▾", "Next seed");
    assert!(export(&mut window) == third);
    assert!(window.toasts().contains("g-1.txt: this file exists"), "{}", window.toasts());
}

#[test]
fn an_exported_map_has_the_chosen_width_and_the_colour_range_on_screen() {
    let (mut window, folder) = (Window::new(), tempfile::tempdir().unwrap());
    window.fill("Iterations k value", "12");
    let side = window.rect("Map of the link probability").width() as usize;
    window.choose(&["Link probability menu", "Save as SVG", "One column", "Export…"]);
    window.enter(folder.path().join("map.svg").to_str().unwrap());
    window.wait_for_files();
    let svg = std::fs::read_to_string(folder.path().join("map.svg")).unwrap();
    // The ticks of the colour bar lie where its range puts them.
    let drawn = |map_side: usize| {
        let on_screen = OnScreen { map_side: Some(map_side), ..OnScreen::default() };
        let figure = Figure::View(Subject::Map, Box::new(window.workspace().editor.document().clone()), on_screen);
        figure.svg(&Page { width_mm: Some(85.0), ..Page::default() }, &Default::default()).unwrap()
    };
    assert!(svg.contains("width=\"85.00mm\"") && svg == drawn(side) && svg != drawn(2 * side));
    window.choose(&["File", "Export figure", "The three plots in a row", "Save as PNG"]);
    assert!(window.shows("Too narrow") && !window.shows("Export…"));
}
