use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::{NodeT as _, Queryable as _};

use super::Window;
use crate::app::run::Phase;
use crate::figure::series::Role;

use crate::files::view::Slot;
use crate::fit::settings::Locks;
use crate::fit::tidy::in_degree_order;
use crate::model::tests::free_model;
use crate::sample::Sampler;

impl Window {
    fn aimed() -> Self {
        let mut window = Self::new();
        window.fill("Samples", "0");
        window.click("Free");
        window.choose(&["Add a target", "Degrees", "Log-normal"]);
        window
    }

    fn error(&self) -> f64 {
        self.app().derived.card().unwrap().rows[0].error.unwrap()
    }

    /// Runs so many steps at full speed, and waits for the verdict.
    pub(super) fn anneal_for(&mut self, steps: &str) {
        self.click("Settings ▾");
        self.fill("Steps value", steps);
        self.key(Modifiers::NONE, Key::Escape);
        self.drag(self.rect("Speed").center(), vec2(200.0, 0.0));
        self.click("Anneal");
        self.wait_until(|window| matches!(window.app().fitting.phase(), Some(Phase::Ended)) && window.shows(" fit. "));
    }

    fn best_energy(&self) -> f64 {
        self.app().fitting.latest().unwrap().best.energy
    }

    fn card_lines(&self) -> Vec<String> {
        let labels = self.0.query_all_by_role(egui::Role::Label).filter_map(|node| node.accesskit_node().value());
        labels
            .filter(|text| {
                ["Clustering 0", "Largest component", "Mean distance", "Deepest k-core"]
                    .iter()
                    .any(|start| text.starts_with(start))
            })
            .collect()
    }

    pub(super) fn steps(&self) -> u64 {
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
    assert!(matches!(window.app().fitting.phase(), Some(Phase::Ended)));
    assert_eq!(window.model(), in_degree_order(&window.app().fitting.latest().unwrap().best.model, &Locks::default()));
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
fn a_slow_classic_run_gets_a_schedule_that_it_can_finish() {
    let mut window = Window::in_lesson("4.", 1);
    let temperature = |window: &Window| window.app().fitting.latest().unwrap().temperature;
    let mut first = None;
    for step in 1..=30 {
        window.click("Step");
        window.wait_until(|window| window.steps() == step);
        first.get_or_insert(temperature(&window));
    }
    assert!(window.shows("Step 30 of 180") && window.shows("Log: 30 ") && window.shows("Log: 27 "));
    // A sixth of the way down three decades.
    assert!((2.5..3.5).contains(&(first.unwrap() / temperature(&window))));
    let heat = &window.app().fitting.traces().unwrap()[1];
    assert_eq!((heat.x.range, heat.legend().len()), ([0.0, 180.0], 2));
    window.drag(window.rect("Speed").center(), vec2(200.0, 0.0));
    window.wait_until(|window| window.app().fitting.final_step().unwrap() > 150_000);
}

#[test]
fn three_chains_that_would_take_for_ever_can_be_stopped() {
    let mut window = Window::aimed();
    window.click("Settings ▾");
    window.fill("Steps value", "1e11");
    window.key(Modifiers::NONE, Key::Escape);
    window.click("Three temperatures");
    window.wait_until(|window| window.shows("greedy: "));
    window.click("Stop");
    assert!(window.shows("Take the hot chain") && !window.app().fitting.is_racing());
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
    window.choose(&["Settings", "Follow"]);
    window.key(Modifiers::NONE, Key::Escape);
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

#[test]
fn each_first_target_ends_close_with_its_name_and_one_undo_restores_the_model() {
    for (button, name) in [("Power law", "power-law"), ("Log-normal", "log-normal"), ("Bimodal", "bimodal")] {
        let mut window = Window::new();
        let before = window.work();
        window.fill("Samples", "4");
        window.click(button);
        window.anneal_for("5000");
        assert!(window.shows("A close fit") && window.shows("Changed to the free form"), "{button}");
        assert_eq!(window.work().name.unwrap(), format!("Fit to {name} degrees"));
        assert_eq!(window.shows("of all are isolated"), button == "Power law");
        let energy = &window.app().fitting.traces().unwrap()[0];
        assert!(energy.legend().contains(&("descents", Role::Stretch)));

        window.wait_until(|window| window.app().derived.current_samples().is_some_and(|sampled| sampled.samples == 4));
        assert_eq!(window.app().derived.plots()[0].y.label, "share of linked nodes");
        for plot in
            Slot::ALL.map(|slot| &window.app().derived.plots()[slot as usize]).into_iter().filter(|plot| plot.y.is_log)
        {
            let marked = plot.series.iter().filter(|series| matches!(series.role, Role::Sampled | Role::Target));
            let values = marked.flat_map(|series| &series.data).filter_map(|datum| datum.y).filter(|y| *y > 0.0);
            let heights: Vec<f64> = values.map(|y| plot.y.fraction(y)).collect();
            assert!(heights.iter().all(|height| (0.0..=1.0).contains(height)), "{}", plot.title);
            assert!(heights.is_empty() || heights.iter().any(|height| *height < 0.5), "{}", plot.title);
        }
        window.key(Modifiers::COMMAND, Key::E);
        assert_eq!(window.shows("drop them to get graphs like the target"), button == "Power law");
        window.key(Modifiers::NONE, Key::Escape);
        window.undo();
        assert_eq!((window.model(), window.work().name), (before.model, before.name));
    }
}

#[test]
fn a_lock_or_a_setting_changed_during_a_run_keeps_its_best_model() {
    let mut window = Window::aimed();
    window.click("Anneal");
    window.wait_until(|window| window.steps() > 500);
    window.click("Pause");
    let (steps, energy) = (window.steps(), window.best_energy());
    window.0.get_by_label("Cell 0, 0").click_secondary();
    window.settle();
    window.click("Lock against annealing");
    assert!(window.work().fit.locks.holds_cell(0, 0));
    window.click("Settings ▾");
    window.fill("Steps value", "50000");
    window.key(Modifiers::NONE, Key::Escape);
    window.click("Step");
    window.wait_until(|window| window.steps() > steps);
    assert!(window.best_energy() <= energy && window.app().fitting.history().unwrap().moments()[0].step == 0);
    let locked = window.app().fitting.latest().unwrap().best.model.measure().probability(0, 0);
    window.click("Go on");
    window.wait_until(|window| window.best_energy() < energy);
    window.click("Stop");
    assert_eq!(window.model().measure().probability(0, 0), locked);
}

#[test]
fn a_following_measure_improves_while_the_slider_is_still_moving() {
    let mut window = Window::aimed();
    window.click("Follow");
    let (mut place, first_error) = (window.rect("Median").center(), window.error());
    window.0.hover_at(place);
    window.button(place, true);
    let began = std::time::Instant::now();
    for frame in 0.. {
        // The target changes in every frame, so a measure that waited for it to rest would never move.
        place.x += if frame % 2 == 0 { 2.0 } else { -2.0 };
        window.0.hover_at(place);
        window.0.step();
        if frame > 3 && window.error() < 0.1 * first_error {
            break;
        }
        assert!(began.elapsed() < super::PATIENCE, "the error stayed at {}", window.error());
    }
}

#[test]
fn a_dropped_network_is_fitted_in_one_press_and_its_saved_fit_shows_the_same_card() {
    let folder = tempfile::tempdir().unwrap();
    let source = free_model(&[0.4, 0.6], &[&[1.0, 0.12], &[0.12, 0.55]], 5, 900);
    let graph = Sampler::new(&source, 1, Default::default()).unwrap().graph().unwrap();
    let (edges, saved) = (folder.path().join("edges.txt"), folder.path().join("fit.json"));
    std::fs::write(&edges, graph.edges().map(|(u, v)| format!("{u} {v}\n")).collect::<String>()).unwrap();
    let mut window = Window::new();
    window.drop_file(&edges);
    window.wait_for_files();
    window.anneal_for("1500");
    assert!(window.shows("A close fit") && window.card_lines().len() == 4, "{:?}", window.card_lines());
    window.key(Modifiers::COMMAND, Key::S);
    window.enter(saved.to_str().unwrap());
    window.wait_for_files();

    let mut reopened = Window::new();
    reopened.drop_file(&saved);
    reopened.wait_until(|window| window.shows("A close fit"));
    assert_eq!(reopened.card_lines(), window.card_lines());
}
