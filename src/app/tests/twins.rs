//! A real network beside its look-alike.

use std::fs;
use std::path::PathBuf;

use egui::{Key, Modifiers, vec2};

use super::Window;
use crate::files::view::Stage;
use crate::files::{read_document, write_document};
use crate::{Budget, Form, Measure, Model, Sampler};

/// A sample of `model` whose nodes have names, and a model file that has it as its target.
fn files(folder: &tempfile::TempDir) -> [PathBuf; 2] {
    let measure = Measure::new(&[0.4, 0.6], &[[0.8, 0.05], [0.05, 0.4]], Form::Free).unwrap();
    let model = Model::new(measure, 3, 300).unwrap();
    let graph = Sampler::new(&model, 9, Budget::default()).unwrap().graph().unwrap();
    let [network, saved] = ["genes.txt", "fit.json"].map(|name| folder.path().join(name));
    fs::write(&network, graph.edges().map(|(u, v)| format!("gene{u} gene{v}\n")).collect::<String>()).unwrap();
    let mut document = crate::files::document::Document::new(model);
    let read = crate::read_network(&network, Budget::default()).unwrap().value;
    document.work.targets = vec![crate::Target::network("genes.txt", &read)];
    write_document(&saved, &document).unwrap();
    [network, saved]
}

impl Window {
    fn opening(paths: &[PathBuf]) -> Self {
        let mut window = Self::new();
        for path in paths {
            window.drop_file(path);
            window.wait_for_files();
        }
        window
    }

    pub(super) fn placed_bits(&mut self) -> [f64; 2] {
        self.wait_until(|window| window.shows("Explains") && window.shows("Place again"));
        let placed = self.app().background_views.twins.placed().unwrap().clone().unwrap();
        [placed.placement.bits_per_link, placed.placement.by_chance.unwrap()]
    }
}

#[test]
fn a_network_is_drawn_as_soon_as_it_is_opened_and_a_node_is_found_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let [network, _] = files(&folder);
    let mut window = Window::opening(std::slice::from_ref(&network));
    let links = fs::read_to_string(&network)
        .unwrap()
        .lines()
        .filter(|line| line.split(' ').any(|name| name == "gene17"))
        .count();
    assert_eq!(window.rect("Drawing of the network").size(), window.rect("Drawing of a look-alike").size());
    window.fill("Find a node", "GENE17");
    assert!(window.shows(&format!("gene17: {links} links")) && window.shows("Linked to gene"));
    window.scroll(window.rect("Drawing of a look-alike").center(), 100.0);
    assert!(window.view().network.zoom > 1.5);
    window.fill("Find a node", "protein");
    assert!(window.shows("No node has “"));
    assert_eq!(window.flaws_on_all_screens("drawn"), Vec::<String>::new());
    window.undo();
    assert!(window.work().targets.is_empty() && window.workspace().network().is_none());
    window.key(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert!(window.workspace().network().is_some());
}

#[test]
fn a_saved_fit_offers_its_network_which_is_placed_stopped_and_exported() {
    let folder = tempfile::tempdir().unwrap();
    let [network, saved] = files(&folder);
    let mut window = Window::opening(std::slice::from_ref(&saved));
    window.click("Links");
    window.click("Open genes.txt again, to see it here");
    window.enter(network.to_str().unwrap());
    window.wait_for_files();
    assert_eq!(window.work(), read_document(&saved).unwrap().value.work);
    let bits = window.placed_bits();
    assert!(bits[0] > 1.0 && bits[1] < 0.3, "{bits:?}");
    assert_eq!(window.flaws_on_all_screens("placed"), Vec::<String>::new());

    window.hover(window.rect("Cell 0, 1").center());
    assert!(window.shows("Most in box 0: gene") && window.shows("Most in box 1: gene"));
    window.hover(window.rect("The network on the map").min + vec2(6.0, 8.0));
    assert!(window.shows(": digits 000, "));
    let table = folder.path().join("places.csv");
    window.choose(&["From map to graph menu", "Save the numbers as CSV…"]);
    window.enter(table.to_str().unwrap());
    window.wait_for_files();
    assert!(fs::read_to_string(table).unwrap().starts_with("node,coordinate,digits\n\"gene"));

    window.click("Place again");
    window.wait_until(|window| window.shows("Stop placing"));
    window.click("Stop placing");
    window.wait_until(|window| window.shows("Stopped at"));
    window.click("Place again");
    assert_eq!(window.placed_bits(), bits);
    window.fill("Nodes N value", "20");
    window.wait_until(|window| window.shows("too few for the network’s"));
}

#[test]
fn another_size_starts_a_fit_and_is_saved_with_the_target() {
    let folder = tempfile::tempdir().unwrap();
    let [network, _] = files(&folder);
    let mut window = Window::opening(&[network]);
    window.fill("Size × value", "20000");
    assert!(window.work().scale() == 1.0 && window.toasts().contains("not from 0.1 to 10000"), "{}", window.toasts());
    window.fill("Size × value", "10");
    assert!(window.workspace().fitting.is_under_way() && window.view().stage == Stage::Candidates);
    window.click("Stop");
    assert!(window.work().scale() == 10.0 && window.model().nodes() >= 2900);
    window.wait_until(|window| window.shows("grows"));
    let saved = folder.path().join("large.json");
    window.key(Modifiers::COMMAND, Key::S);
    window.enter(saved.to_str().unwrap());
    window.wait_for_files();
    assert_eq!(read_document(&saved).unwrap().value.work.scale(), 10.0);
    window.click("Links");
    assert!(window.shows("set its size to 1"));
}
