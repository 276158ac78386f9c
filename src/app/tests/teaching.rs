use egui::{Key, Modifiers, vec2};

use super::Window;
use crate::app::panels::Panel;
use crate::figure::series::Role;
use crate::files::lesson::LESSONS;
use crate::files::read_document;
use crate::model::tests::assert_close;

impl Window {
    fn view(&self) -> crate::files::view::View {
        self.app().editor.document().view.clone()
    }

    fn links(&mut self) -> Vec<(u64, u64)> {
        let is_current = |window: &Self| {
            window.app().staged.drawing.as_ref().is_some_and(|drawing| drawing.living.model == window.model())
        };
        self.wait_until(is_current);
        self.app().staged.drawing.as_ref().unwrap().living.graph.edges().collect()
    }
}

#[test]
fn every_lesson_plays_to_its_end_and_leaving_restores_the_users_work() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::with_state_in(Some(folder.path()));
    let untouched = window.work();
    window.drag(window.rect("Cell 0, 1").center(), vec2(0.0, -30.0));
    let mine = window.app().editor.document().clone();
    window.choose(&["Lessons", "1."]);
    for (number, lesson) in LESSONS.iter().enumerate() {
        if number > 0 {
            window.click("Next lesson");
        }
        for (index, (step, document)) in lesson.steps.iter().enumerate() {
            if index > 0 {
                window.click("Next");
            }
            window.wait_until(|window| window.app().derived.is_current);
            assert!(window.shows(&step.text) && !window.shows("Solved"), "{}", step.title);
            assert_eq!((window.model(), window.view()), (document.work.model.clone(), document.view.clone()));
            assert!(document.work.targets.is_empty() || window.app().derived.card().is_ok());
        }
    }
    assert_eq!(window.toasts(), "");
    window.wait_until(|_| read_document(&folder.path().join("session-1.json")).is_ok_and(|saved| saved.value == mine));
    window.click("Leave");
    assert_eq!(*window.app().editor.document(), mine);
    window.undo();
    assert_eq!(window.work(), untouched);
}

#[test]
fn every_challenge_can_be_solved() {
    let mut window = Window::new();
    window.choose(&["Lessons", "Challenges"]);
    for (lengths, rows, iterations, nodes) in [
        ("[0.2, 0.8]", "[[0.01, 0.49], [0.49, 0.01]]", 3, 1800),
        ("[1, 1, 1]", "[[0.9, 0, 0], [0, 0.9, 0], [0, 0, 0.9]]", 4, 1000),
        ("[1, 1]", "[[0.33, 0.33], [0.33, 0.33]]", 8, 40_000),
    ] {
        assert!(!window.shows("Solved"));
        let model = format!(
            r#"{{"lengths": {lengths}, "probabilities": {rows}, "normalized": false, "iterations": {iterations}, "nodes": {nodes}}}"#
        );
        window.0.event(egui::Event::Paste(model));
        window.wait_until(|window| window.shows("Solved"));
        window.key(Modifiers::NONE, Key::PageDown);
    }
}

#[test]
fn a_teachers_lesson_opens_from_a_file_and_its_model_can_be_kept() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.json");
    let model = r#"{"lengths": [1], "probabilities": [[1]], "iterations": 1, "nodes": 7}"#;
    std::fs::write(
        &path,
        format!(r#"{{"lesson": "Mine", "steps": [{{"title": "A", "text": "All linked.", "set": {model}}}]}}"#),
    )
    .unwrap();
    let mut window = Window::new();
    window.drop_file(&path);
    window.wait_until(|window| window.shows("All linked."));
    window.click("Keep model");
    assert!(window.app().course.is_none() && window.model().nodes() == 7);
}

#[test]
fn dragging_a_cell_upward_adds_links_to_the_network_and_takes_none_away() {
    let mut window = Window::new();
    window.choose(&["Lessons", "2.", "Network"]);
    let before = window.links();
    window.drag(window.rect("Cell 0, 1").center(), vec2(0.0, -50.0));
    let after = window.links();
    assert!(after.len() > before.len() && before.iter().all(|link| after.contains(link)));
    assert!(window.shows(&format!("All 500 nodes and {} links", crate::support::numbers::grouped(after.len() as u64))));
    window.wait_until(|window| window.app().staged.drawing.as_ref().unwrap().layout.is_settled());
    let picture = window.rect("Drawing of the network");
    let place =
        window.app().staged.drawing.as_ref().unwrap().places(&window.view().network, crate::app::paint::area(picture))
            [7];
    window.drag(place.into(), vec2(0.0, 0.0));
    assert_eq!(window.view().network.selected, Some(7));
}

#[test]
fn a_click_on_a_dot_explains_its_link() {
    let mut window = Window::new();
    window.choose(&["Lessons", "2."]);
    let (u, v) = window.links()[100];
    let coordinates = window.app().staged.drawing.as_ref().unwrap().living.coordinates.clone();
    let place = vec2(coordinates[u as usize] as f32, coordinates[v as usize] as f32);
    window.drag(window.rect("Links on the map").lerp_inside(place), vec2(0.0, 0.0));
    assert_eq!(window.view().pair, Some([u as u32, v as u32]));
    assert!(window.shows("below that: linked"));
}

#[test]
fn hovering_shows_what_a_step_would_do_and_pinned_curves_stay() {
    let mut window = Window::new();
    window.click("Pin curves");
    let line = |window: &Window, role: Role| {
        window.app().derived.plots()[0].series.iter().find(|series| series.role == role).unwrap().data.clone()
    };
    let before = line(&window, Role::Theory);
    window.hover(window.rect("Cell 2, 2").center());
    window.wait_until(|window| window.app().staged.hints.current().is_some());
    assert_eq!(window.app().lit_cell(), Some((2, 2)));
    let ghost = window.app().staged.hints.current().unwrap()[0][0].clone();
    let mut measure = window.model().measure().clone();
    measure.scale_cell(2, 2, 1.25);
    let mean: f64 = ghost.data.iter().map(|datum| datum.x * datum.y.unwrap()).sum();
    assert_close(mean, window.model().with_measure(measure).mean_degree(), 1e-5);
    window.scroll(window.rect("Cell 2, 2").center(), 80.0);
    window.wait_until(|window| window.app().derived.is_current);
    assert!(
        window.app().lit_cell().is_none()
            && line(&window, Role::Pinned) == before
            && line(&window, Role::Theory) != before
    );
}

#[test]
fn the_relief_turns_and_a_step_plays_to_the_next_level() {
    let mut window = Window::new();
    let [turn, tilt] = window.view().relief;
    window.click("Relief");
    window.drag(window.rect("Relief of the link probability").center(), vec2(-100.0, 50.0));
    assert!(window.view().relief[0] > turn + 20.0 && window.view().relief[1] > tilt + 10.0);
    window.click("Levels");
    window.click("Play a step");
    window.0.run_steps(120);
    assert_eq!(window.view().step, Some(2.0));
}

#[test]
fn a_typed_kernel_becomes_the_measure_and_a_bad_one_gets_a_point() {
    let mut window = Window::new();
    window.choose(&["Edit", "Measure from a kernel"]);
    window.fill("Kernel", "x");
    assert!(window.shows("not symmetric: W(0.05, 0)") && !window.shows("Use it"));
    window.fill("Kernel", "x * y");
    window.click("Use it");
    assert_close(window.model().density(), 0.25, 1e-12);
}

#[test]
fn a_panel_fills_the_window_until_escape() {
    let mut window = Window::new();
    let before = window.rect("Neighbours’ mean degree plot");
    window.choose(&["Neighbours’ mean degree menu", "Fill the window"]);
    assert!(window.rect("Neighbours’ mean degree plot").width() > 3.0 * before.width() && !window.shows("Cell 0, 0"));
    window.key(Modifiers::COMMAND, Key::Num1);
    assert_eq!(window.app().panels.filling, Some(Panel::Model));
    window.key(Modifiers::NONE, Key::Escape);
    assert_eq!(window.rect("Neighbours’ mean degree plot"), before);
}
