//! Tuning by the result.

use egui::{Modifiers, vec2};

use super::Window;
use crate::files::model_file::{document_json, parse};
use crate::model::tests::assert_close;
use crate::network::Quantity::{Assortativity, IsolatedFraction, MeanDegree, Transitivity};

impl Window {
    fn free() -> Self {
        let mut window = Self::new();
        window.set_option("Samples", "0");
        window.pick("Generating measure menu", "Free");
        window
    }
}

#[test]
fn each_number_follows_a_drag_with_n_fixed_in_one_undo_step() {
    let mut window = Window::free();
    let before = window.model();
    for quantity in [MeanDegree, IsolatedFraction, Transitivity, Assortativity] {
        let first = window.number(quantity);
        window.drag_number(quantity, 60.0);
        assert!(window.number(quantity) > first * 1.3 && window.model().nodes() == before.nodes(), "{quantity:?}");
        window.undo();
        assert_eq!((window.model(), window.toasts()), (before.clone(), String::new()));
    }
}

#[test]
fn a_typed_number_is_met_and_a_locked_cell_stays() {
    let mut window = Window::free();
    window.click("Cell 0, 0");
    window.0.event(egui::Event::Text("l".to_owned()));
    let locked = window.model().measure().probability(0, 0);
    window.type_number(Transitivity, "0.05");
    assert_close(window.number(Transitivity), 0.05, 1e-6);
    window.type_number(IsolatedFraction, "2 %");
    assert_close(window.number(IsolatedFraction), 0.02, 1e-6);
    assert_eq!(window.model().measure().probability(0, 0), locked);
    let before = window.model();
    window.type_number(Assortativity, "7");
    assert!(window.toasts().contains("not from −1 to 1") && window.model() == before);
}

#[test]
fn a_number_that_can_go_no_further_says_why() {
    let mut window = Window::new();
    window.drag_number(MeanDegree, 900.0);
    assert!(
        window.toasts().contains("stops here: a node has only 14,999") && window.number(MeanDegree) > 14_000.0,
        "{}",
        window.toasts()
    );
}

#[test]
fn held_numbers_stay_while_a_cell_is_dragged_and_are_saved() {
    let mut window = Window::free();
    let (before, held) = (window.model(), [MeanDegree, Transitivity].map(|quantity| window.number(quantity)));
    [MeanDegree, MeanDegree, Transitivity].into_iter().for_each(|quantity| window.click_pin(quantity));
    window.drag_cell(0, 1, 60.0);
    let after = window.model();
    assert!(
        after.measure().probability(0, 1) > 1.5 * before.measure().probability(0, 1) && after.nodes() == before.nodes()
    );
    assert_close(window.number(MeanDegree), held[0], 1e-6);
    assert_close(window.number(Transitivity), held[1], 1e-6);
    assert_eq!(
        parse(&document_json(window.workspace().editor.document())).unwrap().value.work.held,
        window.work().held
    );
    window.choose(&["Edit", "Random"]);
    assert!(window.toasts().contains("could not be held"), "{}", window.toasts());
}

#[test]
fn a_large_change_of_n_is_told() {
    let mut window = Window::free();
    let first = window.model().nodes();
    window.click_pin(MeanDegree);
    window.click("Dismiss");
    window.drag_cell(2, 2, 2.0);
    assert_eq!(window.toasts(), "");
    window.drag_cell(0, 1, 150.0);
    let [first, last] = [first, window.model().nodes()].map(crate::support::numbers::count);
    assert!(window.toasts().starts_with(&format!("N went from {first} to {last}, to hold")), "{}", window.toasts());
    window.click_pin(MeanDegree);
    window.drag_cell(0, 1, -40.0);
    assert_eq!(crate::support::numbers::count(window.model().nodes()), last);
}

#[test]
fn a_quick_drag_edits_the_cell_where_the_button_went_down() {
    let mut window = Window::free();
    let (before, [from, to]) = (window.model(), ["Cell 2, 0", "Cell 0, 0"].map(|name| window.rect(name).center()));
    let (button, modifiers) = (egui::PointerButton::Primary, Modifiers::NONE);
    let press = |pos, pressed| egui::Event::PointerButton { pos, button, pressed, modifiers };
    // All within one frame.
    window.0.input_mut().events =
        vec![egui::Event::PointerMoved(from), press(from, true), egui::Event::PointerMoved(to), press(to, false)];
    window.0.run_steps(5);
    let ratio = |a, b| window.model().measure().probability(a, b) / before.measure().probability(a, b);
    assert!(ratio(2, 0) > 5.0 && ratio(0, 0) == 1.0, "{} {}", ratio(2, 0), ratio(0, 0));
}

#[test]
fn a_cell_of_the_top_row_goes_on_rising_at_the_edge_of_the_window() {
    let mut window = Window::free();
    let from = window.rect("Cell 0, 1").center();
    window.0.hover_at(from);
    window.button(from, true);
    window.hover(from - vec2(0.0, from.y));
    assert!(window.model().measure().probability(0, 1) < 0.5);
    window.0.run_steps(100);
    assert_eq!(window.model().measure().probability(0, 1), 1.0);
}
