//! Why a node has its degree, as the window shows it.

use egui::{Event, Pos2, TouchPhase, vec2};

use super::Window;
use crate::figure::hints::Focus;

impl Window {
    /// With the events that a browser gives for it.
    fn tap(&mut self, pos: Pos2) {
        let (device_id, id) = (egui::TouchDeviceId(0), egui::TouchId(0));
        for (phase, pressed) in [(TouchPhase::Start, true), (TouchPhase::End, false)] {
            let (button, modifiers) = (egui::PointerButton::Primary, egui::Modifiers::NONE);
            let events = [
                Event::PointerButton { pos, button, pressed, modifiers },
                Event::Touch { device_id, id, phase, pos, force: None },
            ];
            self.0.input_mut().events.extend(events.into_iter().chain((!pressed).then_some(Event::PointerGone)));
            self.0.run_steps(2);
        }
        self.0.run_steps(12);
    }
}

#[test]
fn a_row_of_the_map_and_a_factor_spell_out_a_degree() {
    let mut window = Window::new();
    // 0.20 × 0.36 + 0.33 × 0.03 + 0.47 × 0.09 = 0.1242, and so on.
    assert!(window.shows("Factor of digit 0: 0.124") && window.shows("Factor of digit 2: 0.0840"));
    window.hover(window.rect("Map of the link probability").lerp_inside(vec2(0.5, 0.1)));
    assert!(window.shows("14,999 × 0.124 × 0.0923 × 0.0840 = 14.4 links") && window.shows("of row 012"));
    window.hover(window.rect("Factor of digit 0: 0.124").center());
    assert!(window.shows("= 28.7 links") && window.shows("the rows that begin with 0"));
}

#[test]
fn a_hump_names_its_digits_and_lights_their_rows_in_any_order() {
    let mut window = Window::new();
    window.hover(window.rect("Degree distribution plot").lerp_inside(vec2(0.9, 0.5)));
    assert!(window.shows("the rows with the digits 000"));
    window.hover(window.rect("Degree distribution plot").lerp_inside(vec2(0.38, 0.5)));
    let lit: &Focus = window.app().lit().unwrap();
    assert!(window.shows("with the digits 012") && lit.lights_row(&[2, 0, 1]) && !lit.lights_row(&[2, 0, 0]));
}

#[test]
fn on_a_tablet_a_tap_does_what_a_resting_pointer_does() {
    let mut window = Window::in_lesson("1.", 3);
    let before = window.model();
    for cell in [(1, 1), (0, 1)] {
        window.tap(window.rect(&format!("Cell {}, {}", cell.0, cell.1)).center());
        assert_eq!((window.lit_cell(), window.model()), (Some(cell), before.clone()));
    }
}

#[test]
fn the_first_lesson_is_offered_until_one_has_been_seen() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::with_state_in(Some(folder.path()));
    window.click("New here? Start lesson 1");
    assert!(window.shows("A small table of probabilities"));
    eframe::App::on_exit(window.0.state_mut(), None);
    drop(window);
    assert!(!Window::with_state_in(Some(folder.path())).shows("Start lesson 1"));
}
