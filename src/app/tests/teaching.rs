use egui::vec2;

use super::Window;

use crate::figure::series::Role;
use crate::files::lesson::{LESSONS, Part};
use crate::files::read_document;
use crate::model::tests::assert_close;

#[test]
fn every_lesson_plays_to_its_end_and_leaving_restores_the_users_work() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::with_state_in(Some(folder.path()));
    let untouched = window.work();
    window.drag(window.rect("Cell 0, 1").center(), vec2(0.0, -30.0));
    let mine = window.workspace().editor.document().clone();
    window.choose(&["Lessons", "1."]);
    let mut next_place = None;
    for (number, lesson) in LESSONS.iter().enumerate() {
        if number > 0 {
            assert_eq!(next_place, Some(window.rect("Next lesson")));
            window.click("Next lesson");
        }
        for (index, (step, document)) in lesson.steps.iter().enumerate() {
            if index > 0 {
                assert_eq!(*next_place.get_or_insert(window.rect("Next")), window.rect("Next"));
                window.next_step();
            }
            window.wait_until(|window| window.app().derived.is_current());
            assert!(window.shows(&step.text) && !window.shows("Solved"), "{}", step.title);
            assert_eq!((window.model(), window.view()), (document.work.model.clone(), document.view.clone()));
            let uses = |part: Part| step.panels.as_ref().is_none_or(|parts| parts.contains(&part));
            let shown = ["Cell 0, 0", "Degree distribution plot", "Neighbours’ mean degree plot", "Add a target"]
                .map(|name| window.shows(name));
            assert_eq!(shown, [Part::Measure, Part::Degree, Part::Annd, Part::Fit].map(uses), "{}", step.title);
            assert!(document.work.targets.is_empty() || window.app().derived.card().is_ok());
        }
    }
    assert_eq!(window.toasts(), "");
    window.wait_until(|_| read_document(&folder.path().join("session-1.json")).is_ok_and(|saved| saved.value == mine));
    window.click("Leave");
    assert_eq!(*window.workspace().editor.document(), mine);
    window.undo();
    assert_eq!(window.work(), untouched);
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
    assert!(window.workspace().active_lesson.is_none() && window.model().nodes() == 7);
}

#[test]
fn a_prediction_comes_before_the_step_is_shown_and_is_then_judged() {
    let mut window = Window::in_lesson("8.", 3);
    let before = window.model();
    window.click("Next");
    assert!(
        window.shows("can some measure leave no node isolated")
            && !window.shows("5 %, without")
            && window.model() == before
    );
    window.click("Yes");
    assert!(window.shows("Not so. The answer: No.") && window.model() != before);
    window.click("Back");
    window.click("Next");
    window.click("Back");
    assert!(window.shows("The pin that appears beside a number") && !window.shows("Not so"));
}

#[test]
fn hovering_shows_what_a_step_would_do_and_pinned_curves_stay() {
    let mut window = Window::new();
    window.pick("Options ▾", "Pin curves");
    let line = |window: &Window, role: Role| {
        window.app().derived.plots()[0].series.iter().find(|series| series.role == role).unwrap().data.clone()
    };
    let before = line(&window, Role::Theory);
    window.hover(window.rect("Cell 2, 2").center());
    window.wait_until(|window| window.app().background_views.hints.current().is_some());
    assert_eq!(window.lit_cell(), Some((2, 2)));
    let ghost = window.app().background_views.hints.current().unwrap()[0][0].clone();
    let mut measure = window.model().measure().clone();
    measure.scale_cell(2, 2, 1.25);
    let mean: f64 = ghost.data.iter().map(|datum| datum.x * datum.y.unwrap()).sum();
    assert_close(mean, window.model().with_measure(measure).mean_degree(), 1e-5);
    window.scroll(window.rect("Cell 2, 2").center(), 80.0);
    window.wait_until(|window| window.app().derived.is_current());
    assert!(
        window.lit_cell().is_none() && line(&window, Role::Pinned) == before && line(&window, Role::Theory) != before
    );
}

#[test]
fn the_relief_turns_and_a_step_plays_to_the_next_level() {
    let mut window = Window::new();
    let [turn, tilt] = window.view().relief;
    window.choose(&["More pictures", "Relief"]);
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
