//! A run does not own the user's model: what locks, undo, a look back and the wall do to each.

use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable as _;

use super::Window;
use crate::app::run::Phase;
use crate::figure::series::Role;
use crate::files::view::Slot;

impl Window {
    fn paused_after(frames: u32) -> Self {
        let mut window = Self::with_target();
        window.run_until(frames);
        window
    }

    /// Runs to a frame, and then takes one step, by which the window has caught up with the annealer.
    fn run_until(&mut self, frame: u32) {
        self.key(Modifiers::NONE, Key::F5);
        self.wait_until(|window| window.frame() >= frame);
        self.click("Step");
        self.wait_until(|window| window.workspace().fitting.step_on_show().is_some());
    }

    fn run_to_the_end(&mut self) {
        self.drag(self.rect("Speed").center(), vec2(200.0, 0.0));
        self.click("Go on");
        self.wait_until(|window| window.workspace().fitting.phase() == Some(Phase::Ended));
    }

    /// Returns the value under the padlock.
    fn lock_first_cell(&mut self) -> f64 {
        self.0.get_by_label("Cell 0, 0").click_secondary();
        self.settle();
        self.click("Lock against annealing");
        self.shown().measure().probability(0, 0)
    }

    /// Drags along the energy to a share of its width.
    fn look_back(&mut self, share: f32) {
        let trace = self.rect("Energy plot");
        self.drag(trace.center(), vec2((share - 0.5) * trace.width(), 0.0));
    }
}

#[test]
fn a_cell_locked_during_a_run_keeps_the_value_on_screen_and_one_undo_gives_the_start() {
    let mut window = Window::with_target();
    let before = window.work();
    window.run_until(30);
    let shown = window.shown();
    let locked = window.lock_first_cell();
    assert!(window.shown() == shown && shown != before.model && window.work() == before);
    window.run_to_the_end();
    assert!(window.work().fit.locks.holds_cell(0, 0) && window.model() != shown);
    let frames = window.workspace().fitting.history().unwrap().snapshots().iter().map(|frame| &frame.current.model);
    let others = window.workspace().fitting.candidates().iter().map(|candidate| &candidate.found.model);
    assert!(frames.chain(others).all(|model| model.measure().probability(0, 0) == locked));
    window.undo();
    assert_eq!(window.work(), before);
}

#[test]
fn a_cell_locked_after_a_run_or_in_a_look_back_stays_too() {
    let mut window = Window::paused_after(40);
    window.look_back(0.05);
    let locked = window.lock_first_cell();
    window.click("Step");
    window.wait_until(|window| window.workspace().fitting.step_on_show().is_some());
    window.click("Stop");
    assert_eq!(window.model().measure().probability(0, 0), locked);

    let mut window = Window::paused_after(40);
    window.click("Stop");
    window.lock_first_cell();
    assert!(window.workspace().fitting.history().is_none() && window.workspace().fitting.best().is_none());
}

#[test]
fn after_a_target_has_changed_during_a_run_undo_gives_no_half_annealed_model() {
    let mut window = Window::paused_after(30);
    let start = window.model();
    window.fill("Median value", "24");
    let changed = window.work();
    window.run_to_the_end();
    assert_ne!(window.model(), start);
    window.undo();
    assert!(window.work() == changed && changed.model == start);
    window.undo();
    assert!(window.work().targets != changed.targets && window.model() == start);
}

#[test]
fn undo_during_a_run_takes_back_the_run_and_redo_brings_its_best() {
    let mut window = Window::paused_after(30);
    let (before, best) = (window.work(), window.workspace().fitting.best().unwrap().clone());
    window.undo();
    assert!(window.work() == before && window.shown() == before.model);
    window.key(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert_eq!(window.model(), best);
}

#[test]
fn a_window_that_closes_during_a_run_reopens_on_the_users_model() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::with_state_in(Some(folder.path()));
    window.click("Log-normal");
    let before = window.work();
    window.run_until(30);
    crate::app::host::before_exit(window.0.state_mut());
    drop(window);
    assert_eq!(Window::with_state_in(Some(folder.path())).work(), before);
}

#[test]
fn looking_back_edits_nothing_and_reaches_every_frame() {
    let mut window = Window::with_target();
    let start = window.model();
    window.anneal_for("1000");
    let fitted = window.work();
    window.look_back(-0.2);
    assert!(window.shown() == start && window.shows("Looking back at step 0") && window.work() == fitted);
    window.look_back(0.4);
    let frame = window.workspace().fitting.replayed().unwrap().frame as usize;
    assert_eq!(window.shown(), window.workspace().fitting.history().unwrap().snapshots()[frame].current.model);
    window.undo();
    assert_eq!(window.shown(), start);
    window.key(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert_eq!(window.work(), fitted);
}

#[test]
fn a_run_goes_on_from_the_frame_that_is_looked_at() {
    let mut window = Window::paused_after(60);
    window.look_back(0.1);
    let frame = window.workspace().fitting.replayed().unwrap().clone();
    assert!(frame.frame < 50);
    window.click("Step");
    window.wait_until(|window| window.steps() == frame.step + 1);
    assert_eq!(window.workspace().fitting.step_on_show().unwrap().from.model, frame.current.model);
    assert_eq!(window.workspace().fitting.history().unwrap().snapshots().len() as u32, frame.frame + 2);
}

#[test]
fn the_wall_puts_a_chain_on_show_and_at_the_end_offers_other_fits() {
    let mut window = Window::paused_after(30);
    window.click("Candidates");
    window.click("Candidate 4");
    window.wait_until(|window| window.workspace().fitting.latest().unwrap().chain == 3);
    window.run_to_the_end();
    assert_eq!(window.workspace().fitting.history().unwrap().switches().count(), 1);
    let (result, other) = (window.model(), window.workspace().fitting.candidates()[1].found.model.clone());
    window.hover(window.rect("Candidate 2").center());
    window.wait_until(|window| window.app().background_views.hints.current().is_some());
    let curves = window.app().background_views.hints.current().unwrap().clone();
    window.click("Candidate 2");
    window.wait_until(|window| window.app().derived.is_current());
    assert_eq!(window.model(), other);
    for (slot, hints) in Slot::ALL.into_iter().zip(curves) {
        assert!(hints[0].data.iter().filter(|datum| datum.y.is_some()).eq(&window.curve(slot, Role::Theory)));
    }
    window.undo();
    assert_eq!(window.model(), result);
}
