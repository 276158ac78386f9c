use egui::{Key, Modifiers, vec2};

use super::Window;
use crate::app::run::Phase;

impl Window {
    fn aimed() -> Self {
        let mut window = Self::new();
        window.fill("Samples", "0");
        window.click("Free");
        window.choose(&["Add a target", "Degrees", "Log-normal"]);
        window
    }

    fn error(&self) -> f64 {
        self.app().derived.worked.scores.as_ref().unwrap()[0].error
    }

    fn steps(&self) -> u64 {
        self.app().fitting.latest().map_or(0, |moment| moment.step)
    }
}

#[test]
fn a_stopped_run_keeps_its_best_and_is_one_undo_step() {
    let mut window = Window::aimed();
    let (before, first_error) = (window.work(), window.error());
    window.click("Anneal");
    window.wait_until(|window| window.steps() > 1000);
    window.click("Stop");
    window.wait_until(|window| window.app().derived.is_current);
    let best = window.app().fitting.latest().unwrap().best.clone();
    assert_eq!((window.app().fitting.phase(), window.model()), (Some(Phase::Ended), best.model));
    assert!(window.error() < 0.5 * first_error);
    window.undo();
    assert_eq!(window.work(), before);
}

#[test]
fn single_steps_are_explained() {
    let mut window = Window::aimed();
    window.choose(&["Settings", "Classic"]);
    window.key(Modifiers::NONE, Key::Escape);
    for step in 1..=3 {
        window.click("Step");
        window.wait_until(|window| window.steps() >= step);
        assert_eq!(window.steps(), step);
        assert!(window.shows("ΔE = ") && (window.shows("Accepted") || window.shows("Rejected")));
    }
}

#[test]
fn dragging_along_the_energy_goes_back_and_the_run_goes_on_from_there() {
    let mut window = Window::aimed();
    window.click("Anneal");
    window.wait_until(|window| window.steps() > 2000);
    window.click("Pause");
    let trace = window.rect("Energy plot");
    window.drag(trace.center(), vec2(-0.25 * trace.width(), 0.0));
    let moment = window.app().fitting.replayed().unwrap().clone();
    assert!(moment.step < window.steps() / 2);
    assert_eq!(window.model(), moment.current.model);
    window.click("Go on");
    window.wait_until(|window| window.steps() > moment.step);
    assert!(window.app().fitting.history().unwrap().moments().iter().any(|kept| kept.step == moment.step));
}

#[test]
fn a_following_measure_chases_a_target_that_is_drawn() {
    let mut window = Window::new();
    window.click("Free");
    window.click("Follow");
    window.choose(&["Add a target", "Degrees", "Drawn with the mouse"]);
    let (before, plot) = (window.model(), window.rect("Degree distribution plot"));
    window.drag(plot.lerp_inside(vec2(0.1, 0.6)), plot.size() * vec2(0.4, 0.25));
    assert!(window.work().targets[0].goal.degree_shares().unwrap().len() > 10);
    window.wait_until(|window| window.model() != before && window.error() < 0.1);
}

#[test]
fn a_bad_formula_is_pointed_at() {
    let mut window = Window::new();
    window.choose(&["Add a target", "Degrees", "Formula"]);
    window.fill("Formula", "d^-2 + )");
    assert!(window.shows("At character 8"));
}
