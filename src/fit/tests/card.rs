//! The verdict, on models whose faults are known.

use super::*;
use crate::sample::structure::measured_samples;

/// The model's own degrees from 1 to 40, among its linked nodes, each times `factor`.
fn own_degrees(model: &Model, factor: impl Fn(f64) -> f64) -> Target {
    let theory = Theory::new(model, Variant::Exact);
    let share = |degree: u64| theory.at_degree(degree).probability / (1.0 - theory.at_degree(0).probability);
    table(Property::Degrees, (1..=40).map(|degree| [degree as f64, share(degree) * factor(degree as f64)]).collect())
}

fn card_with_samples(model: &Model, targets: &[Target]) -> Card {
    let sampled = measured_samples(model, 1, Budget::default(), &Progress::default()).unwrap();
    Card::new(model, targets).unwrap().with_samples(&sampled)
}

#[test]
fn a_miss_is_named_with_its_degrees_and_a_target_of_weight_0_is_ignored() {
    let model = free_model(&[1.0], &[&[0.01]], 1, 1500);
    let dented = own_degrees(&model, |degree| if (14.0..=17.0).contains(&degree) { 0.25 } else { 1.0 });
    let card = Card::new(&model, std::slice::from_ref(&dented)).unwrap();
    assert!(card.verdict() > Verdict::Close);
    assert!(card.complaints().iter().any(|text| text.contains("times too many nodes at degrees 14 to 17")), "{card:?}");
    let card = Card::new(&model, &[own_degrees(&model, |_| 1.0), Target { weight: 0.0, ..dented }]).unwrap();
    assert_eq!((card.verdict(), card.complaints().len()), (Verdict::Close, 0));
}

#[test]
fn nodes_outside_the_range_count() {
    // Among nodes of degree 10, a box of 8 % that has degree 100 and links only to itself.
    let model = free_model(&[0.92, 0.08], &[&[10.0 / 9200.0, 0.0], &[0.0, 100.0 / 800.0]], 1, 10_000);
    let card = Card::new(&model, &[formula("10^d / gamma(d + 1)", [1.0, 30.0])]).unwrap();
    assert_eq!(card.verdict(), Verdict::Rough);
    assert_close(card.rows[1].error.unwrap(), 0.08, 1e-2);
    assert!(card.complaints()[0].contains("lie outside degrees 1 to 30"), "{:?}", card.complaints());
}

#[test]
fn a_curve_at_degrees_that_no_node_has_is_not_met() {
    // Its ANND is 11 at every degree, on paper.
    let model = free_model(&[1.0], &[&[0.001]], 1, 10_000);
    let flat = |last: u32| [table(Property::Annd, (3..=last).map(|degree| [f64::from(degree), 11.0]).collect())];
    assert_eq!(Card::new(&model, &flat(20)).unwrap().verdict(), Verdict::Close);
    assert!(Card::new(&model, &flat(60)).unwrap().complaints()[0].contains("has no nodes at degrees"));
}

#[test]
fn a_network_is_close_to_its_own_model_and_not_to_one_that_falls_apart_or_lacks_triangles() {
    let communities = |across: f64| free_model(&[1.0; 2], &[&[0.6, across], &[across, 0.6]], 4, 2000);
    let targets = [network(&sample(&communities(0.003), 5))];
    assert_eq!(card_with_samples(&communities(0.003), &targets).verdict(), Verdict::Close);

    let apart = card_with_samples(&communities(0.0), &targets);
    assert_eq!((apart.verdict(), apart.complaints().len()), (Verdict::Poor, 1));
    assert!(apart.complaints()[0].contains("largest component holds"), "{:?}", apart.complaints());

    let even = free_model(&[1.0], &[&[communities(0.003).density()]], 1, 2000);
    let complaints = card_with_samples(&even, &targets).complaints().join(" ");
    assert!(complaints.contains("Clustering is up to") && complaints.contains("too low at degrees"), "{complaints}");
}

#[test]
fn a_lattice_is_out_of_reach_and_no_remedy_is_offered() {
    let pairs = (0..900).flat_map(|node| [[node, (node + 1) % 900], [node, (node + 30) % 900]]);
    let targets = [network(&Graph::from_pairs(900, pairs.collect()).0)];
    let fitted = anneal(&blank(3, 2, 900), &targets, &Settings::default(), 400);
    assert_eq!(card_with_samples(&fitted, &targets).verdict(), Verdict::Poor);
    let advice = advice::after_fit(&fitted, &targets, Search::default(), Verdict::Poor).unwrap();
    assert!(advice.reason.contains("narrower than a Poisson") && advice.remedy.is_none());
}

#[test]
fn a_model_without_the_hubs_of_the_data_is_not_close() {
    let counts = vec![(1, 3000.0), (2, 1500.0), (3, 500.0), (5000, 3.0)];
    let card = Card::new(
        &free_model(&[1.0], &[&[0.87e-4]], 1, 10_000),
        &[Goal::DegreeCounts { name: String::new(), counts }.into()],
    )
    .unwrap();
    assert_eq!(card.verdict(), Verdict::Poor);
    assert!(card.complaints().iter().any(|text| text.contains("5,000")), "{:?}", card.complaints());
}

#[test]
fn an_almost_empty_graph_meets_no_target() {
    let targets = [(Quantity::Transitivity, 0.3), (Quantity::Triangles, 0.0)]
        .map(|(quantity, value)| Goal::Value { quantity, value }.into());
    // Its transitivity is 0.3, on paper.
    let card = Card::new(&free_model(&[1e-5, 1.0], &[&[0.3, 0.0], &[0.0, 0.0]], 1, 10_000), &targets).unwrap();
    assert_eq!(card.verdict(), Verdict::Poor);
    assert!(card.complaints()[0].contains("too few to show the targets"), "{:?}", card.complaints());
}

#[test]
fn a_drawn_hump_of_any_area_stands_for_all_nodes() {
    let poisson = free_model(&[1.0], &[&[0.01]], 1, 1500);
    let stroke: Vec<[f64; 2]> = own_degrees(&poisson, |_| 0.46).goal.degree_shares().unwrap();
    let mut targets = Vec::new();
    drawing::add_stroke(&mut targets, Property::Degrees, [0.0, 100.0], &stroke);
    drawing::finish(&mut targets, Property::Degrees);
    let two_humps = free_model(&[0.46, 0.54], &[&[15.0 / 4600.0, 0.0], &[0.0, 80.0 / 5400.0]], 1, 10_000);
    let verdicts = [poisson, two_humps].map(|model| Card::new(&model, &targets).unwrap().verdict());
    assert_eq!(verdicts, [Verdict::Close, Verdict::Poor]);
}

#[test]
fn the_misplaced_mass_of_a_wide_formula_counts_every_degree() {
    // The target is a normal curve with σ = 7,071. The model's has σ = 218, and the two cross at 2.64 times that.
    let card = Card::new(
        &free_model(&[1.0], &[&[0.05]], 1, 1_000_000),
        &[formula("exp(-(d-50000)^2/1e8)", [20_000.0, 80_000.0])],
    )
    .unwrap();
    let within = |sigma: f64| libm::erf(2.64 * 218.0 / sigma / 2f64.sqrt());
    assert_close(card.rows[1].error.unwrap(), within(218.0) - within(7071.0), 0.01);
}

#[test]
fn a_complaint_gives_the_ratio_that_the_plot_shows() {
    let model = free_model(&[1.0], &[&[0.01]], 1, 1500);
    let raised = own_degrees(&model, |degree| if degree == 38.0 { 20_000.0 } else { 1.0 });
    let complaints = Card::new(&model, &[raised]).unwrap().complaints().join(" ");
    assert!(complaints.contains("20,000 times too few nodes at degree 38"), "{complaints}");
}

#[test]
fn ranges_are_those_of_the_samples_and_data_outside_them_is_marked() {
    // Rings of cliques have far more 4-cliques and modularity than a random graph of their density.
    let clique = |first: u64| (0..5).flat_map(move |u| (0..u).map(move |v| (first + u, first + v)));
    let edges = (0..60).flat_map(|index| clique(5 * index).chain([(5 * index, (5 * index + 6) % 300)]));
    let graph = crate::Graph::from_edges(300, edges, Budget::default()).unwrap().value;
    let (model, mut target) = (free_model(&[1.0], &[&[0.015]], 1, 300), Target::network("cliques", &graph));
    let samples = measured_samples(&model, 1, Budget::default(), &Progress::default()).unwrap();
    let links = || samples.iter().map(|sample| sample.statistics.edges());
    let card = card_with_samples(&model, std::slice::from_ref(&target));
    let row = |card: &Card, label: &str| card.rows.iter().find(|row| row.label == label).unwrap().clone();
    assert_eq!(row(&card, "Links").range, Some([links().min(), links().max()].map(|count| count.unwrap() as f64)));
    assert!(card.rows.iter().all(|row| row.range.is_some() || row.label == "Degrees, KS distance"));
    assert!(row(&card, "4-cliques").data == Some(300.0) && card.remarks()[0].ends_with("4-cliques, modularity."));

    let Goal::Network { scale, .. } = &mut target.goal else { panic!("it is a network") };
    *scale = 7.0;
    let larger = Card::new(&model, &[target]).unwrap().with_samples(&[]);
    let data = |label: &str| row(&larger, label).data.unwrap();
    assert_eq!(["Linked nodes", "Links", "4-cliques", "Largest degree"].map(data), [2100.0, 4620.0, 2100.0, 5.0]);
    assert!(row(&larger, "Mean distance").grows && larger.remarks()[1].starts_with("Left out"));
}
