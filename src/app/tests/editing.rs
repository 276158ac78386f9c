use egui::{Event, Key, Modifiers, vec2};

use super::Window;
use crate::figure::series::Role;
use crate::files::presets::PRESETS;
use crate::model::Form;
use crate::model::tests::assert_close;

#[test]
fn dragging_a_cell_moves_its_mirror_and_is_one_undo_step() {
    let mut window = Window::new();
    let before = window.model();
    window.drag(window.rect("Cell 1, 2").center(), vec2(0.0, -60.0));
    let after = window.model();
    let ratio = |model: &crate::Model| model.measure().probability(2, 1) / model.measure().probability(0, 0);
    assert!(ratio(&after) > 1.5 * ratio(&before));
    assert_close(after.measure().probabilities().iter().sum(), 1.0, 1e-12);
    assert_close(window.app().derived.theory().analysis.headline[0].unwrap(), after.mean_degree(), 1e-12);
    window.undo();
    assert_eq!(window.model(), before);
    window.key(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert_eq!(window.model(), after);
}

#[test]
fn a_dragged_boundary_follows_the_pointer() {
    let mut window = Window::new();
    let (before, side) = (window.model(), window.rect("Cell 2, 2").right() - window.rect("Cell 0, 0").left());
    window.drag(window.rect("Boundary 2").center(), vec2(0.2 * side, 0.0));
    assert_close(window.model().measure().boundary(2), before.measure().boundary(2) + 0.2, 0.01);
    assert_eq!(window.model().measure().boundary(1), before.measure().boundary(1));
}

#[test]
fn cells_take_the_wheel_the_arrow_keys_and_typed_numbers() {
    let mut window = Window::new();
    window.pick("Generating measure menu", "Free");
    let before = window.model().measure().probability(0, 0);
    window.scroll(window.rect("Cell 0, 0").center(), -100.0);
    assert!(window.model().measure().probability(0, 0) < 0.9 * before);
    window.click("Cell 0, 0");
    window.key(Modifiers::NONE, Key::ArrowRight);
    window.key(Modifiers::NONE, Key::Enter);
    window.enter("1/8");
    assert_eq!(window.model().measure().probability(1, 0), 0.125);
    window.key(Modifiers::NONE, Key::Enter);
    window.enter("7");
    assert!(window.toasts().contains("p₁,₂ ") && window.toasts().contains("cannot be above 1"), "{}", window.toasts());
    window.key(Modifiers::COMMAND, Key::ArrowUp);
    assert_close(window.model().measure().probability(0, 1), 0.125 * 0.1f64.exp(), 1e-12);
}

#[test]
fn k_changes_by_slider_and_by_typing_and_a_held_mean_degree_holds() {
    let mut window = Window::new();
    let before = window.model();
    window.click_pin(crate::Quantity::MeanDegree);
    window.fill("Iterations k value", "6");
    assert_eq!(window.model().iterations(), 6);
    assert_close(window.model().mean_degree(), before.mean_degree(), 1e-4);
    window.fill("Iterations k value", "41");
    assert!(window.toasts().contains("from 1 to 40") && window.model().iterations() == 6);
    window.drag(window.rect("Iterations k").center(), vec2(-200.0, 0.0));
    assert_eq!(window.model().iterations(), 1);
    (0..3).for_each(|_| window.undo());
    assert_eq!(window.work(), PRESETS[0].work);
}

#[test]
fn the_dots_of_an_earlier_model_are_never_shown_as_current() {
    let mut window = Window::new();
    window.set_option("Samples", "2");
    window.wait_for_samples();
    let roles =
        |window: &Window| window.app().derived.plots()[0].series.iter().map(|series| series.role).collect::<Vec<_>>();
    assert_eq!(roles(&window), [Role::Theory, Role::Sampled]);
    window.fill("Nodes N value", "1e15");
    assert!(!roles(&window).contains(&Role::Sampled));
    window.wait_until(|window| window.shows("too much to sample"));
    assert_eq!(roles(&window), [Role::Theory]);
}

#[test]
fn an_empty_model_offers_the_way_out() {
    let mut window = Window::new();
    window.fill("Nodes N value", "10");
    window.choose(&["Use N ="]);
    assert_close(window.model().mean_degree(), 5.0, 0.05);
}

#[test]
fn the_map_zooms_about_the_pointer() {
    let mut window = Window::new();
    let square = window.rect("Map of the link probability");
    let pointer = square.lerp_inside(vec2(0.1, 0.9));
    window.hover(pointer);
    assert!(window.shows("row 222, column 012"));
    window.scroll(pointer, 300.0);
    let viewport = window.workspace().editor.document().view.map.clone().unwrap();
    let [x, y] = viewport.coordinates(&window.model());
    assert!(viewport.span < 0.2);
    assert_close(x - 0.4 * viewport.span, 0.1, 0.01);
    assert_close(y + 0.4 * viewport.span, 0.9, 0.01);
    assert!(!window.workspace().editor.can_undo());
}

#[test]
fn a_pasted_matrix_becomes_the_measure_and_a_bad_one_changes_nothing() {
    let mut window = Window::new();
    window.0.event(Event::Paste("0.9 0.5; 0.4 0.1".to_owned()));
    window.settle();
    assert!(window.toasts().contains("symmetric") && window.work() == PRESETS[0].work);
    window.0.event(Event::Paste("[[0.9, 0.5], [0.5, 0.1]]".to_owned()));
    window.settle();
    let measure = window.model().measure().with_form(Form::Normalized);
    assert_close(measure.probability(0, 0), 0.45, 1e-12);
}

#[test]
fn every_preset_opens_and_then_the_window_rests() {
    let mut window = Window::new();
    for preset in PRESETS.iter().rev() {
        window.choose(&["File", "Open a preset", preset.work.name.as_deref().unwrap()]);
        assert_eq!(window.work(), preset.work);
    }
    window.set_option("Samples", "1");
    window.wait_for_samples();
    window.0.remove_cursor();
    window.0.run_steps(20);
    assert_eq!(window.0.output().viewport_output[&egui::ViewportId::ROOT].repaint_delay, std::time::Duration::MAX);
}

#[test]
fn a_typed_mean_degree_sets_n() {
    let mut window = Window::new();
    window.set_degree_by_nodes("8");
    assert_close(window.model().mean_degree(), 8.0, 1e-3);
    window.set_degree_by_nodes("1e40");
    assert!(window.toasts().contains("No N from 2") && window.model().mean_degree() < 9.0);
}

#[test]
fn a_panned_plot_shows_the_way_back() {
    let mut window = Window::new();
    window.drag(window.rect("Degree distribution plot").center(), vec2(80.0, 0.0));
    assert!(window.app().derived.plots()[0].x.range[0] < -5.0);
    window.click("Zoom out");
    assert_eq!(window.workspace().editor.document().view, PRESETS[0].view);
}
