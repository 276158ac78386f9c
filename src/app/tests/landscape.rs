//! The landscape tab.

use egui::{Rect, vec2};
use egui_kittest::kittest::Queryable as _;

use super::Window;
use crate::model::knob::Knob;
use crate::model::tests::assert_close;
use crate::network::Quantity;

impl Window {
    /// Waits for the finest grid, and returns where it is drawn.
    pub(super) fn landscape(&mut self) -> Rect {
        self.wait_until(|window| {
            window.app().background_views.landscape.current().is_some_and(|landscape| landscape.grid.is_final)
        });
        self.0.get_by_label_contains("Landscape: ").rect()
    }

    fn height_under_the_dot(&self) -> f64 {
        let landscape = self.app().background_views.landscape.current().unwrap();
        landscape.height_at(&landscape.survey.place_of(&self.model()).unwrap()).unwrap()
    }
}

#[test]
fn dragging_the_dot_gives_the_model_whose_number_the_map_shows() {
    let mut window = Window::new();
    window.choose(&["More pictures", "Landscape"]);
    let (before, map) = (window.model(), window.landscape());
    let ground = window.app().background_views.landscape.current().unwrap().clone();
    window.drag(map.center(), vec2(-60.0, 40.0));
    assert!(
        window.model() != before
            && std::sync::Arc::ptr_eq(&ground, window.app().background_views.landscape.current().unwrap())
    );
    assert_close(window.height_under_the_dot(), window.number(Quantity::Transitivity), 0.01);
    window.undo();
    assert_eq!(window.model(), before);
}

#[test]
fn one_knob_gives_a_line_and_exports_its_numbers() {
    let (mut window, folder) = (Window::new(), tempfile::tempdir().unwrap());
    window.choose(&["More pictures", "Landscape"]);
    window.choose(&["Value of the landscape", "Mean degree", "Knob up", "nothing", "Knob across", "iterations k"]);
    window.landscape();
    window.choose(&["Landscape menu", "Save the numbers"]);
    window.enter(folder.path().join("line.csv").to_str().unwrap());
    window.wait_for_files();
    let text = std::fs::read_to_string(folder.path().join("line.csv")).unwrap();
    let second: f64 = text.lines().nth(2).unwrap().strip_prefix("2.0,,").unwrap().parse().unwrap();
    assert_close(second, window.model().with_iterations(2).mean_degree(), 1e-12);
}

#[test]
fn a_landscape_that_cannot_be_says_why() {
    let mut window = Window::new();
    window.choose(&["More pictures", "Landscape", "Value of the landscape", "Energy"]);
    assert!(window.shows("distance to a target, and there is none"));
    window.fill("Boxes m value", "1");
    assert!(window.shows("No landscape: the single cell"));
}

#[test]
fn a_run_with_the_rest_locked_draws_its_path_on_ground_that_holds_still() {
    let mut window = Window::new();
    window.set_option("Samples", "0");
    window.pick("Generating measure menu", "Free");
    window.choose(&["Log-normal", "More pictures", "Landscape", "Value of the landscape", "Energy", "Lock the rest"]);
    window.landscape();
    let ground = window.app().background_views.landscape.current().unwrap().clone();
    window.anneal_for("400");
    assert!(
        std::sync::Arc::ptr_eq(&ground, window.app().background_views.landscape.current().unwrap())
            && !window.shows("shadow")
    );
    assert!(window.workspace().fitting.paths(&ground)[0].data.len() > 2);
    let lowest = ground.grid.heights.iter().flatten().copied().fold(f64::INFINITY, f64::min);
    assert!(window.workspace().fitting.latest().unwrap().current.energy <= lowest);
}

#[test]
fn a_landscape_zoomed_to_where_no_measure_is_comes_to_rest() {
    let mut window = Window::new();
    window.choose(&["More pictures", "Landscape"]);
    let map = window.landscape();
    window.scroll(map.lerp_inside(vec2(0.99, 0.01)), 500.0);
    window.landscape();
    assert!(window.app().background_views.landscape.current().unwrap().grid.heights.iter().all(Option::is_none));
    window.click("Zoom out");
    assert_eq!(window.view().landscape.zoom, None);
}

#[test]
fn the_map_ends_exactly_where_the_cells_would_pass_one() {
    let mut window = Window::new();
    window.choose(&["More pictures", "Landscape"]);
    window.landscape();
    let landscape = window.app().background_views.landscape.current().unwrap();
    let copies =
        |index: usize| if matches!(landscape.survey.axes[index].0, Knob::Cell(a, b) if a != b) { 2.0 } else { 1.0 };
    for step in 1..=18 {
        let across = 0.05 * f64::from(step) / copies(0);
        let up = (1.0 - copies(0) * across) / copies(1);
        assert!(landscape.height_at(&[across, 0.999 * up]).is_some(), "{across}");
        assert_eq!(landscape.height_at(&[across, 1.001 * up]), None, "{across}");
    }
}
