//! The sizes of the panels, and what may not cover what.

use egui::{Event, Key, Modifiers, vec2};

use super::Window;
use crate::app::toolkit::panels::Panel;

impl Window {
    fn measure_side(&self) -> f32 {
        self.rect("Cell 2, 2").right() - self.rect("Cell 0, 0").left()
    }
}

#[test]
fn the_measure_has_400_points_and_the_drawer_opens_with_the_first_target() {
    let mut window = Window::new();
    assert!(window.measure_side() >= 400.0 && window.rect("Add a target ▾").top() > 850.0);
    window.click("Log-normal");
    assert!(window.measure_side() >= 400.0 && window.rect("Add a target ▾").top() < 700.0);
}

#[test]
fn a_resized_panel_stays_so_in_the_next_window() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::with_state_in(Some(folder.path()));
    window.drag(window.rect("Edge of the measure").center(), vec2(100.0, 0.0));
    assert_eq!(window.measure_side(), 500.0);
    eframe::App::on_exit(window.0.state_mut(), None);
    drop(window);
    assert_eq!(Window::with_state_in(Some(folder.path())).measure_side(), 500.0);
}

#[test]
fn thin_boxes_can_be_edited_as_equal_cells_and_handles_never_overlap() {
    let mut window = Window::new();
    let rows = format!("[{}]", vec![format!("{:?}", [0.1; 16]); 16].join(","));
    let lengths: Vec<f64> = (0..16).map(|index| if index % 7 == 3 { 1.0 } else { 0.002 }).collect();
    window.0.event(Event::Paste(format!(
        r#"{{"lengths": {lengths:?}, "probabilities": {rows}, "normalized": false, "iterations": 1, "nodes": 99}}"#
    )));
    window.settle();
    for _ in 0..2 {
        let handles: Vec<_> = (1..16).map(|after| window.rect(&format!("Boundary {after}"))).collect();
        assert!(handles.windows(2).all(|pair| pair[0].right() <= pair[1].left() + 1e-3 && pair[0].width() >= 14.0));
        assert!(
            handles[0].left() >= window.rect("Cell 0, 0").left()
                && handles[14].right() <= window.rect("Cell 0, 15").right()
        );
        window.click("Equal cells");
    }
    window.click("Equal cells");
    assert_eq!(window.rect("Cell 1, 2").size(), window.rect("Cell 3, 3").size());
    window.drag_cell(1, 2, 50.0);
    assert!(window.model().measure().probability(2, 1) > 0.15);
}

#[test]
fn nothing_covers_the_measure_while_it_or_a_number_is_pointed_at() {
    let mut window = Window::new();
    let square = window.rect("Cell 0, 0").union(window.rect("Cell 2, 2"));
    for place in [
        window.rect("Cell 1, 1").center(),
        window.rect("Boundary 1").center(),
        window.number_place(crate::Quantity::MeanDegree),
    ] {
        window.hover(place);
        window.0.run_steps(40);
        let covers = window.0.ctx.memory(|memory| {
            let layers =
                memory.areas().visible_layer_ids().into_iter().filter(|layer| layer.order != egui::Order::Background);
            layers.filter_map(|layer| memory.area_rect(layer.id)).any(|rect| rect.intersects(square))
        });
        assert!(!covers);
    }
    assert!(window.shows("Theory: "));
    window.hover(window.rect("Cell 1, 0").center());
    assert!(window.shows("p₁,₂ = "));
}

#[test]
fn a_panel_fills_the_window_and_is_enlarged_until_escape() {
    let mut window = Window::new();
    let before = window.rect("Neighbours’ mean degree plot");
    window.choose(&["Neighbours’ mean degree menu", "Fill the window"]);
    assert!(window.rect("Neighbours’ mean degree plot").width() > 2.5 * before.width() && !window.shows("Cell 0, 0"));
    assert_eq!((window.0.ctx.zoom_factor(), window.app().preferences.zoom()), (1.6, 1.0));
    window.key(Modifiers::COMMAND, Key::Num1);
    assert_eq!(window.app().panels.filling, Some(Panel::Model));
    window.key(Modifiers::NONE, Key::Escape);
    assert_eq!((window.rect("Neighbours’ mean degree plot"), window.0.ctx.zoom_factor()), (before, 1.0));
}

#[test]
fn the_fit_alone_includes_the_curve_that_it_aims_at() {
    let mut window = Window::new();
    window.click("Bimodal");
    window.key(Modifiers::COMMAND, Key::Num4);
    assert!(window.shows("Degree distribution plot") && !window.shows("mean degree plot"));
}

#[test]
fn an_upright_tablet_has_the_curves_under_the_picture_and_a_low_window_has_them_in_turn() {
    let mut window = Window::new();
    window.0.set_size(vec2(820.0, 1180.0));
    window.settle();
    let [picture, curve] = ["Map ▾", "Neighbours’ mean degree plot"].map(|name| window.rect(name));
    assert!(picture.bottom() < curve.top() && window.shows("Degree distribution plot") && !window.shows("Curves"));
    window.0.set_size(vec2(820.0, 700.0));
    window.settle();
    assert!(!window.shows("Degree distribution plot"));
    window.click("Curves");
    assert!(window.shows("Degree distribution plot") && !window.shows("Map ▾"));
}
