//! Things that went wrong in tuning by hand, each with its right outcome.

use egui::{Event, Key, Modifiers, Pos2, vec2};

use super::Window;
use crate::figure::series::Role;
use crate::files::view::Slot;
use crate::network::Quantity::{Assortativity, MeanDegree, Transitivity};

impl Window {
    fn of_preset(name: &str) -> Self {
        let mut window = Self::new();
        window.choose(&["Presets", name]);
        window.set_option("Samples", "0");
        window
    }

    fn press_at(&mut self, place: Pos2) {
        self.0.hover_at(place);
        self.button(place, true);
        self.settle();
    }

    fn double_click(&mut self, place: Pos2) {
        self.0.hover_at(place);
        [true, false, true, false].into_iter().for_each(|pressed| self.button(place, pressed));
        self.settle();
    }

    fn type_into_cell(&mut self, name: &str, text: &str) {
        self.click(name);
        self.key(Modifiers::NONE, Key::Enter);
        self.enter(text);
    }

    fn export_graph(&mut self, clicks: &[&str]) -> Vec<[u64; 2]> {
        let folder = tempfile::tempdir().unwrap();
        self.choose(&["File", "Export graph"]);
        clicks.iter().chain(&["Export…"]).for_each(|name| self.click(name));
        self.enter(folder.path().join("graph.txt").to_str().unwrap());
        self.wait_for_files();
        let text = std::fs::read_to_string(folder.path().join("graph.txt")).unwrap();
        text.lines()
            .skip(1)
            .map(|line| line.split_once(' ').unwrap())
            .map(|(u, v)| [u, v].map(|id| id.parse().unwrap()))
            .collect()
    }
}

#[test]
fn a_mean_degree_that_no_n_can_hold_is_not_said_to_be_held() {
    let mut window = Window::new();
    window.click_pin(MeanDegree);
    window.fill("Iterations k value", "20");
    let degree = crate::support::numbers::short(window.model().mean_degree());
    assert!(window.toasts().starts_with("No N gives mean degree 12.8") && window.toasts().contains(&degree));
    window.fill("Iterations k value", "3");
    assert_eq!(window.model().nodes(), 15_000);
    window.type_number(MeanDegree, "0.01");
    window.fill("Iterations k value", "1");
    assert!(window.model().nodes() == 2 && window.toasts().contains("N = 2, gives 0.09"), "{}", window.toasts());
}

#[test]
fn with_a_pin_a_drag_of_k_there_and_back_comes_back() {
    let mut window = Window::new();
    window.click_pin(Transitivity);
    let (before, slider) = (window.work(), window.rect("Iterations k"));
    window.press_at(slider.center());
    let mut seen = Vec::new();
    for step in (50..=66).step_by(4).chain((0..66).rev().step_by(2)) {
        window.hover(slider.lerp_inside(vec2(step as f32 / 100.0, 0.5)));
        seen.push(window.model().iterations());
        if seen[seen.len() - 1] == 3 {
            break;
        }
    }
    assert!(seen.iter().any(|k| *k >= 11), "{seen:?}");
    assert_eq!(window.work(), before);
}

#[test]
fn a_drag_outlasts_the_notice_that_it_causes() {
    let mut window = Window::new();
    window.click_pin(MeanDegree);
    window.click("Dismiss");
    let slider = window.rect("Iterations k");
    window.press_at(slider.center());
    assert!(window.shows("N went from"));
    window.hover(slider.left_center());
    assert_eq!(window.model().iterations(), 1);
}

#[test]
fn the_largest_measure_has_its_links_drawn_and_can_still_be_edited() {
    let mut window = Window::new();
    window.fill("Boxes m value", "32");
    window.fill("Iterations k value", "5");
    window.click("Links");
    window.links();
    window.fill("Iterations k value", "1");
    assert!(!window.links().is_empty() && window.model().measure().boxes() == 32);
}

#[test]
fn a_k_that_falls_with_m_is_told() {
    let mut window = Window::of_preset("Twitter");
    window.fill("Boxes m value", "12");
    assert_eq!(window.toasts(), "k fell from 17 to 12, the most that 12 boxes allow.");
}

#[test]
fn growth_refuses_what_it_cannot_plot_and_says_why_it_is_empty() {
    let mut window = Window::new();
    window.choose(&["More pictures", "Growth"]);
    for (field, text, range) in [("Up to k value", "99", "from 2 to 40"), ("Power β value", "3", "from 0 to 1")] {
        window.fill(field, text);
        assert!(window.toasts().contains(range) && window.view().growth == Default::default(), "{}", window.toasts());
    }
    for (field, note) in [("Iterations k value", "hardly a node is isolated"), ("Boxes m value", "With one box")] {
        window.fill(field, "1");
        window.wait_until(|window| window.app().background_views.growth.current().is_some());
        let plot = window.app().background_views.growth.current().unwrap();
        assert!(plot.note.as_ref().is_some_and(|text| text.contains(note)), "{plot:?}");
    }
}

#[test]
fn a_double_click_on_a_zoomed_landscape_resets_the_view_and_edits_nothing() {
    let mut window = Window::new();
    window.choose(&["More pictures", "Landscape"]);
    let (before, map) = (window.model(), window.landscape());
    window.scroll(map.lerp_inside(vec2(0.05, 0.95)), 400.0);
    window.landscape();
    assert!(window.shows("This model is out of view"));
    window.double_click(map.center());
    assert_eq!((window.view().landscape.zoom, window.model()), (None, before));
}

#[test]
fn during_a_drag_the_axes_follow_the_curves() {
    let mut window = Window::new();
    let (from, first) = (window.rect("Cell 2, 2").center(), window.app().derived.plots()[0].x.range);
    let shown =
        |window: &Window| window.app().views.axes_on_screen(Slot::Degree, window.app().derived.plots()[0].clone());
    window.press_at(from);
    window.0.hover_at(from - vec2(0.0, 200.0));
    window.0.step();
    let [on_the_way, wanted] = [shown(&window).x.range[1], window.app().derived.plots()[0].x.range[1]];
    assert!(wanted > 3.0 * first[1] && on_the_way < 0.7 * wanted, "{on_the_way} {wanted}");
    window.0.run_steps(30);
    let (axis, curve) = (shown(&window).x, window.curve(Slot::Degree, Role::Theory));
    assert!(curve.iter().filter(|datum| axis.fraction(datum.x) <= 1.0).filter_map(|datum| datum.y).sum::<f64>() > 0.99);
}

#[test]
fn a_refusal_names_the_cell_replaces_the_last_and_goes_once_the_input_is_right() {
    let mut window = Window::new();
    window.type_into_cell("Cell 1, 1", "half");
    window.type_into_cell("Cell 1, 1", "1.5");
    assert!(
        window.toasts().starts_with("p₂,₂ cannot be 1.5") && !window.toasts().contains("half"),
        "{}",
        window.toasts()
    );
    window.type_into_cell("Cell 1, 1", "0.5");
    assert_eq!((window.toasts(), window.model().measure().probability(1, 1)), (String::new(), 0.5));
}

#[test]
fn undo_with_a_cells_field_open_leaves_the_earlier_edit_and_applies_nothing() {
    for by_key in [false, true] {
        let mut window = Window::new();
        window.drag_cell(0, 0, -30.0);
        let edited = window.model();
        window.click("Cell 1, 1");
        window.0.event(Event::Text("0.4".to_owned()));
        window.0.run_steps(5);
        if by_key {
            window.undo();
        } else {
            window.choose(&["Edit", "Undo"]);
        }
        window.click("Map");
        assert_eq!(window.model(), edited, "{by_key}");
    }
}

#[test]
fn the_graph_on_screen_is_exported_with_its_nodes_in_order() {
    let mut window = Window::in_lesson("2.", 3);
    let links = window.links();
    let coordinates = window.app().background_views.drawing().unwrap().living.coordinates.clone();
    let rank = |node: u64| coordinates.iter().filter(|other| **other < coordinates[node as usize]).count() as u64;
    let mut expected: Vec<[u64; 2]> =
        links.iter().map(|&(u, v)| [rank(u).min(rank(v)), rank(u).max(rank(v))]).collect();
    expected.sort_unstable();
    assert!(window.export_graph(&[]) == expected && window.export_graph(&["A fresh sample"]) != expected);
}

#[test]
fn isolated_nodes_that_a_fit_left_out_are_dropped_unless_that_is_unticked() {
    let mut window = Window::in_lesson("7.", 1);
    window.wait_until(|window| window.app().derived.is_current());
    let gaps = |edges: Vec<[u64; 2]>| {
        let ids: std::collections::BTreeSet<u64> = edges.into_iter().flatten().collect();
        ids.last().unwrap() + 1 - ids.len() as u64
    };
    assert!(gaps(window.export_graph(&[])) == 0 && gaps(window.export_graph(&["Drop isolated nodes"])) > 100);
}

#[test]
fn a_whole_path_that_is_typed_replaces_the_folder_on_offer() {
    let (mut window, path) = (Window::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/assets/presets/carpet.json"));
    window.key(Modifiers::COMMAND, Key::O);
    path.chars().for_each(|letter| window.0.event(Event::Text(letter.to_string())));
    window.key(Modifiers::NONE, Key::Enter);
    window.wait_for_files();
    assert_eq!(window.work().name.unwrap(), "Sierpiński carpet", "{}", window.toasts());
}

#[test]
fn a_number_that_no_cell_moves_promises_no_arrows() {
    let mut window = Window::of_preset("Erdős");
    window.hover(window.number_place(Assortativity));
    assert!(window.shows("No arrows") && !window.shows("Slopes: "));
    window.pick("Generating measure menu", "Free");
    window.hover(window.number_place(MeanDegree));
    assert!(window.shows("Drag along an arrow") && window.shows("Slopes: "));
}
