//! What a fit with the default energy looks like, checked degree by degree and on samples.

use super::*;
use crate::network::structure::Structure;

const TWO_PEAKS: &str = "exp(-((d-15)/4.5)^2/2)/4.5 + exp(-((d-50)/8)^2/2)/8";

fn searching() -> Settings {
    Settings { search: Some(Search { boxes: true, iterations: true, ..Search::default() }), ..Settings::default() }
}

/// The shares of the linked nodes at degrees 0 to 1,000, with 0 first; and the isolated share.
fn linked_shares(model: &Model) -> (Vec<f64>, f64) {
    let mut shares = curve(model, Property::Degrees, &(0..=1000).map(f64::from).collect::<Vec<_>>());
    let isolated = std::mem::take(&mut shares[0]);
    (shares.into_iter().map(|share| share / (1.0 - isolated)).collect(), isolated)
}

fn misplaced_mass(shares: &[f64], target: &Target) -> f64 {
    let points = target.goal.degree_shares().unwrap();
    points.iter().map(|&[degree, wanted]| (wanted - shares[degree as usize]).max(0.0)).sum()
}

#[test]
fn two_peaks_asked_for_are_two_peaks_drawn() {
    let targets = [formula(TWO_PEAKS, [5.0, 75.0])];
    let (shares, isolated) = linked_shares(&anneal(&blank(4, 3, 10_000), &targets, &searching(), 2500));
    let peaks: Vec<usize> = (1..1000).filter(|&d| shares[d] > shares[d - 1].max(shares[d + 1]).max(1e-5)).collect();
    assert!(matches!(peaks[..], [14..=16, 48..=51]), "{peaks:?}");
    assert!(misplaced_mass(&shares, &targets[0]) < 0.02 && isolated < 0.02);
}

#[test]
fn a_power_law_holds_among_linked_nodes_from_degree_1() {
    let targets = [formula("d^-2", [1.0, 60.0])];
    let fitted = anneal(&blank(4, 3, 10_000), &targets, &searching(), 2500);
    let (shares, isolated) = linked_shares(&fitted);
    assert!(misplaced_mass(&shares, &targets[0]) < 0.03 && shares[1] > 0.58, "{}", shares[1]);
    let card = Card::new(&fitted, &targets).unwrap();
    assert_eq!(card.verdict(), Verdict::Close);
    assert_close(card.notable_isolated().unwrap(), isolated, 1e-9);
    assert_close(card.rows[1].error.unwrap(), misplaced_mass(&shares, &targets[0]), 1e-6);
}

#[test]
fn a_speck_of_a_cell_becomes_0_unless_it_carries_links() {
    for (nodes, is_kept) in [(1000, false), (100_000_000_000, true)] {
        let main = 12.0 / nodes as f64;
        let model = free_model(&[0.5, 0.5], &[&[main, main], &[main, 1.2e-10]], 1, nodes);
        let problem = problem(&model, &[formula("12^d / gamma(d + 1)", [1.0, 40.0])], &Settings::default(), 1);
        let mut evaluator = problem.evaluator().unwrap();
        let tidied =
            crate::fit::tidy::without_noise(evaluator.scored(model), &Locks::default(), &mut evaluator, &|| false);
        assert_eq!(tidied.model.measure().probability(1, 1), if is_kept { 1.2e-10 } else { 0.0 });
    }
}

#[test]
fn a_search_takes_few_boxes_and_k_1_only_where_nothing_deeper_is_close() {
    let start = blank(4, 3, 10_000);
    let fitted = anneal(&start, &[formula("12^d / gamma(d + 1)", [1.0, 40.0])], &searching(), 3000);
    assert!(fitted.measure().boxes() == 2 && fitted.iterations() >= 3, "{fitted:?}");
    let targets = [formula(TWO_PEAKS, [5.0, 75.0])];
    let fitted = anneal(&start, &targets, &searching(), 2500);
    let advice = advice::after_fit(&fitted, &targets, searching().search(&targets), Verdict::Close).unwrap();
    assert!(fitted.iterations() == 1 && advice.reason.contains("No multifractal came close"));
}

#[test]
fn a_clustered_network_gets_its_clustering_from_graphs_that_hold_together() {
    // Rings of cliques: the cheapest way to their clustering is to leave the cliques apart.
    let clique = |first: u32, size: u32| (first..first + size).flat_map(move |u| (first..u).map(move |v| [u, v]));
    let cliques = (0..120).flat_map(|index| clique(10 * index, 4 + index % 7));
    let bridges = (0..120).flat_map(|index| [1, 7, 31].map(|step| [10 * index + step % 4, (index + step) % 120 * 10]));
    let (graph, _) = Graph::from_pairs(1200, cliques.chain(bridges).collect());
    let settings = Settings::default();
    let drawn = sample(&anneal(&blank(3, 2, 900), &[network(&graph)], &settings, 2000), 1);
    assert!(
        Structure::of(&drawn, &crate::Statistics::of(&drawn), &Progress::default()).unwrap().value("largest_component")
            > Some(0.85)
    );
    let [data, model] = [&graph, &drawn].map(|graph| Statistics::of(graph).value(Quantity::Transitivity).unwrap());
    assert!(data > 0.7 && model > data / 1.4, "{model} against {data}");
}
