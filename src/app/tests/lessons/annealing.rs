use egui::vec2;

use super::{Window, heights, peaks};
use crate::figure::series::Role;
use crate::files::view::{Pin, Slot};
use crate::fit::card::{Card, Verdict};
use crate::fit::request::Problem;
use crate::fit::rivals::Rivals;
use crate::network::Quantity;
use crate::support::progress::Progress;

impl Window {
    fn anneal_closely(&mut self) {
        self.set_option("Samples", "0");
        self.anneal_for("12000");
        assert!(self.shows("A close fit"));
    }

    fn peaks_of(&self, slot: Slot) -> Vec<f64> {
        let curve = self.curve(slot, Role::Theory);
        peaks(&curve, 0.03 * heights(&curve).into_iter().fold(0.0, f64::max))
    }
}

#[test]
fn steps_are_explained_and_a_cooling_chain_settles() {
    let mut window = Window::in_lesson("4.", 1);
    window.click("Step");
    window.wait_until(|window| window.shows("Step 1. ") && window.shows("ΔE = "));
    window.click("Go on");
    window.wait_until(|window| window.steps() > 2);

    window.next_step();
    window.anneal_for("20000");
    let accepted = heights(
        &window.workspace().fitting.traces().unwrap()[1]
            .series
            .iter()
            .find(|series| series.name == "accepted")
            .unwrap()
            .data,
    );
    let [early, late] = [&accepted[..accepted.len() / 4], &accepted[3 * accepted.len() / 4..]]
        .map(|part| part.iter().sum::<f64>() / part.len() as f64);
    assert!(early > 2.0 * late, "{early} {late}");
    window.drag(window.rect("Energy plot").center(), vec2(-40.0, 0.0));
    assert!(window.shows("Looking back"));
}

#[test]
fn only_the_cooled_chain_ends_in_the_deep_valley() {
    let mut window = Window::in_lesson("4.", 3);
    window.landscape();
    window.click("Three temperatures");
    window
        .wait_until(|window| window.workspace().fitting.rivals().is_some() && !window.workspace().fitting.is_racing());
    let (race, ground) =
        (window.workspace().fitting.rivals().unwrap(), window.app().background_views.landscape.current().unwrap());
    let [greedy, cooled, hot] = race.each_ref().map(|history| history.snapshots().last().unwrap().current.clone());
    let lowest = ground.grid.heights.iter().flatten().copied().fold(f64::INFINITY, f64::min);
    assert!(cooled.energy < 1.05 * lowest && greedy.energy > 1.5 * cooled.energy && hot.energy > 1.5 * cooled.energy);
    // The straight way from the greedy chain's end to the cooled one's leads over a ridge, which the hot chain has crossed.
    let [from, to] = [&greedy, &cooled].map(|found| ground.survey.place_of(&found.model).unwrap());
    assert!(ground.height_at(&[0, 1].map(|axis| (from[axis] * to[axis]).sqrt())).unwrap() > 1.1 * greedy.energy);
    assert!(race[2].snapshots().iter().any(|frame| frame.current.energy < greedy.energy));
    assert!(window.workspace().fitting.paths(ground).len() == 3 && !window.shows("shadow"));
    assert!(window.model() == cooled.model && window.app().derived.theory().analysis.question.model == cooled.model);
    window.click("Take the greedy chain");
    assert_eq!(window.model(), greedy.model);
}

#[test]
fn the_cooled_chain_wins_with_most_seeds() {
    let (work, progress) = (Window::in_lesson("4.", 3).work(), Progress::default());
    let wins = |seed: &u64| {
        let mut rivals = Rivals::new(&Problem { seed: *seed, ..work.problem() }).unwrap();
        while rivals.advance(&progress) {}
        let [greedy, cooled, hot] = rivals.histories.map(|history| history.snapshots().last().unwrap().current.energy);

        cooled < 0.5 * greedy && cooled < hot
    };
    assert!((2..=6).filter(wins).count() >= 4);
}

#[test]
fn a_power_law_leaves_many_nodes_isolated_and_says_so() {
    let mut window = Window::in_lesson("4.", 4);
    window.anneal_closely();
    assert!(window.number(Quantity::IsolatedFraction) > 1.0 / 3.0 && window.shows("of all are isolated"));
}

#[test]
fn two_equal_peaks_are_out_of_reach_until_the_offer_of_k_1_is_taken() {
    let mut window = Window::in_lesson("4.", 5);
    window.set_option("Samples", "0");
    window.anneal_for("3000");
    assert!(!window.shows("A close fit"));
    window.undo();
    window.wait_until(|window| window.shows("A trial at these sizes"));
    window.choose(&["Use "]);
    window.anneal_closely();
    assert_eq!((window.peaks_of(Slot::Degree).len(), window.model().iterations()), (2, 1));
    let before = window.model().mean_degree();
    window.click("Degrees: bimodal");
    window.pick("Settings ▾", "Follow");
    window.fill("Share of 1 value", "0.8");
    window.wait_until(|window| window.model().mean_degree() < 0.75 * before);
    window.pick("Settings ▾", "Follow");
    window.fill("Peak 2 value", "50");
    window.drag(window.rect("Peak 2").center(), vec2(500.0, 0.0));
    assert!(serde_json::to_string(&window.work().targets[0].goal).unwrap().contains("[15.0,75.0]"));
}

#[test]
fn one_degree_distribution_hides_many_networks() {
    let mut window = Window::in_lesson("4.", 6);
    window.anneal_closely();
    let transitivities: Vec<f64> = (1..=5)
        .map(|number| {
            window.click(&format!("Candidate {number}"));
            window.number(Quantity::Transitivity)
        })
        .collect();
    assert!(
        transitivities.iter().any(|one| transitivities.iter().any(|other| *one > 1.5 * other)),
        "{transitivities:?}"
    );
}

#[test]
fn each_panel_of_fig_4_ends_with_three_close_fits_at_the_papers_sizes() {
    for (step, slot) in [(7, Slot::Degree), (8, Slot::Clustering)] {
        let mut window = Window::in_lesson("4.", step);
        window.set_option("Samples", "0");
        window.anneal_for("20000");
        assert!((0..3).all(|index| window.curve(slot, Role::FitTarget(index)).len() > 10));
        for pin in window.view().pinned.into_iter().chain([Pin::of(&window.work())]) {
            assert_eq!(Card::new(&pin.model, &pin.targets).unwrap().verdict(), Verdict::Close, "{:?}", pin.name);
            assert!(pin.model.measure().form() == crate::Form::Normalized && pin.model.iterations() >= 3);
        }
    }
}

#[test]
fn the_dots_of_a_clustering_distribution_come_to_the_line_with_more_samples() {
    let mut window = Window::in_lesson("4.", 8);
    window.pick("Options ▾", "Unpin all");
    // Few nodes, so that the mean of each row is noisy.
    window.pick("Generating measure menu", "Free");
    window.fill("Iterations k value", "5");
    window.fill("Nodes N value", "1500");
    window.anneal_closely();
    let mut misfit = |samples: &str| {
        window.set_option("Samples", samples);
        window.wait_for_samples();
        let [line, dots] = [Role::Theory, Role::Sampled].map(|role| heights(&window.curve(Slot::Clustering, role)));
        line.iter().zip(dots).map(|(line, dot)| (line - dot).abs()).sum::<f64>()
    };
    assert!(misfit("2") > 2.0 * misfit("60") && window.shows("More samples bring them to the line"));
}
