use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::{NodeT as _, Queryable as _};

use super::Window;
use crate::app::run::Phase;
use crate::figure::series::Role;

use crate::files::view::{Slot, Stage};
use crate::model::tests::free_model;
use crate::sample::Sampler;

impl Window {
    pub(super) fn with_target() -> Self {
        let mut window = Self::new();
        window.set_option("Samples", "0");
        window.pick("Generating measure menu", "Free");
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
        self.fill("Speed value", "1000");
        self.key(Modifiers::NONE, Key::Escape);
        self.click("Anneal");
        self.wait_until(|window| {
            matches!(window.workspace().fitting.phase(), Some(Phase::Ended)) && window.shows(" fit. ")
        });
    }

    fn card_lines(&self) -> Vec<String> {
        let labels = self.0.query_all_by_role(egui::Role::Label).filter_map(|node| node.accesskit_node().value());
        labels
            .filter(|text| {
                ["Clustering 0", "Component", "Distance", "k-core"].iter().any(|start| text.starts_with(start))
            })
            .collect()
    }

    pub(super) fn steps(&self) -> u64 {
        self.workspace().fitting.latest().map_or(0, |frame| frame.step)
    }

    pub(super) fn frame(&self) -> u32 {
        self.workspace().fitting.latest().map_or(0, |frame| frame.frame)
    }
}

#[test]
fn a_stopped_run_keeps_its_best_and_is_one_undo_step() {
    let mut window = Window::with_target();
    let (before, first_error) = (window.work(), window.error());
    window.click("Anneal");
    window.wait_until(|window| window.frame() > 60);
    window.click("Stop");
    window.wait_until(|window| window.app().derived.is_current());
    assert!(matches!(window.workspace().fitting.phase(), Some(Phase::Ended)));
    assert_eq!(window.model(), window.workspace().fitting.candidates()[0].found.model);
    assert!(window.error() < 0.5 * first_error);
    window.undo();
    assert_eq!(window.work(), before);
}

#[test]
fn single_steps_are_explained() {
    let mut window = Window::with_target();
    window.choose(&["Settings", "Classic"]);
    window.key(Modifiers::NONE, Key::Escape);
    let mut outcomes = std::collections::BTreeSet::new();
    for step in 1..=25 {
        window.click("Step");
        window.wait_until(|window| window.steps() >= step && window.app().background_views.hints.current().is_some());
        let taken = window.workspace().fitting.step_on_show().unwrap().clone();
        let (word, role) = if taken.accepted { ("Accepted", Role::Accepted) } else { ("Rejected", Role::Rejected) };
        assert!(window.steps() == step && window.shows("ΔE = ") && window.shows(word));
        assert_eq!(window.shown(), if taken.accepted { taken.to.model } else { taken.from.model });
        let proposed = window.app().background_views.hints.current().unwrap()[0].last().unwrap();
        assert_eq!((proposed.role, proposed.data == window.curve(Slot::Degree, Role::Theory)), (role, taken.accepted));
        outcomes.insert(taken.accepted);
    }
    assert!(outcomes.len() == 2 && window.shows("#25 ") && window.shows("#22 "));
}

#[test]
fn dots_follow_a_run() {
    let mut window = Window::with_target();
    window.set_option("Samples", "5");
    window.click("Anneal");
    let dots = |window: &Window| {
        let series = window.app().derived.plots()[0].series.iter().find(|series| series.name == "1 sample");
        series.map(|series| series.data.clone())
    };
    window.wait_until(|window| dots(window).is_some());
    let first = dots(&window);
    window.wait_until(|window| dots(window).is_some() && dots(window) != first);
}

#[test]
fn sizes_that_cannot_hold_a_target_are_offered_others_and_a_button_takes_the_papers() {
    let mut window = Window::new();
    window.fill("Iterations k value", "2");
    let before = window.work();
    window.click("Bimodal");
    assert!(window.toasts().contains("k = 3, N = 20,000") && window.model().iterations() == 3);
    window.undo();
    assert_eq!(window.work(), before);

    window.click("Bimodal");
    window.fill("Boxes m value", "2");
    window.wait_until(|window| window.shows("A trial at these sizes gave only a"));
    window.choose(&["Use m = "]);
    window.anneal_for("5000");
    assert!(window.shows("A close fit"));
}

#[test]
fn fits_are_pinned_with_their_targets() {
    let mut window = Window::new();
    for (button, label) in [("Log-normal", "log-normal"), ("Bimodal", "bimodal")] {
        window.click(button);
        window.anneal_for("500");
        window.pick("Options ▾", "Pin curves");
        window.click(&format!("Remove Degrees: {label}"));
    }
    window.click("Power law");
    window.wait_until(|window| window.app().derived.is_current());
    let peak = |role| window.curve(Slot::Degree, role).iter().max_by(|a, b| a.y.partial_cmp(&b.y).unwrap()).unwrap().x;
    assert_eq!([0, 1, 2].map(|index| peak(Role::FitTarget(index))), [0.0, 27.0, 5.0]);
    assert!((peak(Role::Fit(1)) - 27.0).abs() < 3.0 && (peak(Role::Fit(2)) - 5.0).abs() < 3.0);
    window.pick("Options ▾", "Unpin all");
    assert!(window.view().pinned.is_empty());
}

#[test]
fn a_run_is_saved_as_a_film() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::with_target());
    window.click("Step");
    window.wait_until(|window| window.steps() == 1);
    window.choose(&["File", "Save the run as a film", "Export…"]);
    window.enter(folder.path().join("run").to_str().unwrap());
    window.wait_for_files();
    let file = std::fs::File::open(folder.path().join("run.gif")).unwrap();
    let frames = gif::DecodeOptions::new().read_info(file).unwrap().into_iter().map(|frame| frame.unwrap().width);
    assert_eq!(frames.collect::<Vec<_>>(), [960, 960]);
}

#[test]
fn three_chains_that_would_take_for_ever_can_be_stopped() {
    let mut window = Window::with_target();
    window.click("Settings ▾");
    window.fill("Steps value", "1e11");
    window.click("Three temperatures");
    window.wait_until(|window| window.shows("greedy: "));
    window.click("Stop");
    assert!(window.shows("Take the hot chain") && !window.workspace().fitting.is_racing());
}

#[test]
fn a_following_measure_chases_a_target_that_is_drawn() {
    let mut window = Window::new();
    window.pick("Generating measure menu", "Free");
    window.choose(&["Add a target", "Degrees", "Drawn with the mouse"]);
    let plot = window.rect("Degree distribution plot");
    window.drag(plot.center(), vec2(20.0, 10.0));
    window.pick("Settings ▾", "Follow");
    let (before, plot) = (window.model(), window.rect("Degree distribution plot"));
    window.drag(plot.lerp_inside(vec2(0.1, 0.6)), plot.size() * vec2(0.4, 0.25));
    assert!(window.work().targets[0].goal.degree_shares().unwrap().len() > 10);
    window.wait_until(|window| window.model() != before && !window.workspace().fitting.is_moving());
    let thorough =
        crate::Fit::new(window.work().targets).start(before.clone()).steps(5000).run(&Default::default()).unwrap();
    let mut energy = window.work().problem().energy_function().unwrap();
    assert!(energy(&window.model()) < (1.2 * energy(thorough.model())).min(0.5 * energy(&before)));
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
        window.set_option("Samples", "4");
        window.click(button);
        let before = window.work();
        window.anneal_for("5000");
        assert!(window.shows("A close fit") && !window.shows("undo restores the model"), "{button}");
        assert_eq!((window.model().iterations(), window.model().measure().form()), (3, crate::Form::Normalized));
        assert_eq!(window.work().name.unwrap(), format!("Fit to {name} degrees"));
        let energy = &window.workspace().fitting.traces().unwrap()[0];
        assert!(energy.legend().contains(&("descent", Role::Stretch)));

        window.wait_until(|window| window.app().derived.current_samples().is_some_and(|sampled| sampled.samples == 4));
        for plot in
            Slot::ALL.map(|slot| &window.app().derived.plots()[slot as usize]).into_iter().filter(|plot| plot.y.is_log)
        {
            let marked = plot.series.iter().filter(|series| matches!(series.role, Role::Sampled | Role::Target));
            let values = marked
                .flat_map(|series| &series.data)
                .filter(|datum| datum.x > 0.0)
                .filter_map(|datum| datum.y)
                .filter(|y| *y > 0.0);
            let heights: Vec<f64> = values.map(|y| plot.y.fraction(y)).collect();
            assert!(heights.iter().all(|height| (0.0..=1.0).contains(height)), "{}", plot.title);
            assert!(heights.is_empty() || heights.iter().any(|height| *height < 0.5), "{}", plot.title);
        }
        window.undo();
        assert_eq!((window.model(), window.work().name), (before.model, before.name));
    }
}

#[test]
fn a_following_measure_improves_while_the_slider_is_still_moving() {
    let mut window = Window::with_target();
    window.pick("Settings ▾", "Follow");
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
    assert_eq!(window.view().stage, Stage::Links);
    assert!(window.shows("A close fit") && window.card_lines().len() == 4, "{:?}", window.card_lines());
    window.key(Modifiers::COMMAND, Key::S);
    window.enter(saved.to_str().unwrap());
    window.wait_for_files();

    let mut reopened = Window::new();
    reopened.drop_file(&saved);
    reopened.wait_until(|window| window.shows("A close fit"));
    assert_eq!(reopened.card_lines(), window.card_lines());
}
