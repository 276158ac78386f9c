use proptest::prelude::*;

use super::analysis::{Analysis, AnalysisInputs};
use super::axis::Axis;

use super::curves::Curves;
use super::export::Figure;
use super::map::Product;
use super::page::Page;
use super::plot::Plot;
use super::series::{Datum, Role, Series};
use crate::files::presets::PRESETS;
use crate::files::view::{Slot, View};
use crate::model::point::Point;
use crate::model::tests::{assert_close, free_model};
use crate::theory::{Theory, Variant};

fn labels(axis: &Axis) -> Vec<String> {
    axis.ticks(6.0).marks.into_iter().filter_map(|tick| tick.text).collect()
}

#[test]
fn ticks_are_round_and_use_powers_of_ten() {
    assert_eq!(labels(&Axis::new("", false, [0.0, 1.0])), ["0", "0.2", "0.4", "0.6", "0.8", "1.0"]);
    assert_eq!(labels(&Axis::new("", true, [5e-5, 0.2])), ["10⁻⁴", "10⁻³", "10⁻²", "10⁻¹"]);
    assert_eq!(Axis::new("C", false, [0.0, 4e-6]).ticks(6.0).label, "C (× 10⁻⁶)");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_values_give_an_axis_with_few_ticks_inside_it(ends in any::<[f64; 2]>(), is_log in any::<bool>()) {
        let axis = Axis::around("x", is_log, ends.into_iter());
        let ticks = axis.ticks(6.0).marks;
        prop_assert!(ticks.len() < 80);
        prop_assert!(ticks.iter().all(|tick| (-0.01..=1.01).contains(&axis.fraction(tick.value))));
    }
}

#[test]
fn a_plots_csv_holds_the_theory() {
    let (model, view) = (&PRESETS[0].work.model, View::default());
    let analysis = Analysis::new(AnalysisInputs::new(model, &[], &view));
    let csv =
        Curves { analysis: &analysis, sampled: None, name: None, targets: &[], view: &view }.plot(Slot::Degree).csv();
    let theory = Theory::new(model, Variant::Exact);
    assert!(csv.lines().count() > 30);
    for line in csv.lines().skip(1).take(30) {
        let cells: Vec<f64> = line.split(',').filter_map(|cell| cell.parse().ok()).collect();
        assert_close(cells[1], theory.at_degree(cells[0] as u64).probability, 1e-9);
    }
}

#[test]
fn typed_names_stay_text_in_svg_and_csv() {
    let name = "=<b>&\"a,b\"\u{1}";
    let axis = Axis::new(name, false, [0.0, 1.0]);
    let series = vec![Series::new(name, Role::Target, [Datum::new(0.5, 0.5)])];
    let figure = Figure::Plot(Plot { title: name.to_owned(), x: axis.clone(), y: axis, series, note: None });
    let svg = figure.svg(&Page::default(), &Default::default()).unwrap();
    assert!(!svg.contains("<b>") && svg.contains("=&lt;b&gt;&amp;"));
    assert!(super::svg::to_png(&svg, 72).is_ok());
    assert!(figure.csv(&Default::default()).unwrap().ends_with("\"'=<b>&\"\"a,b\"\"\u{1}\",0.5,0.5,\n"));
}

#[test]
fn the_hover_line_spells_out_the_product() {
    let model = free_model(&[0.5, 0.5], &[&[0.9, 0.5], &[0.5, 0.1]], 3, 10);
    let product = Product::of(&model, Point::at(&model, 0.8).digits(), Point::at(&model, 0.3).digits());
    assert_eq!(product.place, "row 110, column 010");
    assert_eq!(product.within(500.0), "0.500 × 0.100 × 0.900 = 0.0450");
}

#[test]
fn observed_degrees_fall_to_zero_where_no_node_has_them() {
    let mut document = PRESETS[0].clone();
    document.set_target(crate::fit::target::Goal::DegreeCounts {
        name: String::new(),
        counts: vec![(1, 2.0), (3, 1.0), (9, 1.0)],
    });
    let (targets, view) = (&document.work.targets, &View::default());
    let analysis = Analysis::new(AnalysisInputs::new(&document.work.model, targets, view));
    let line = Curves { analysis: &analysis, sampled: None, name: None, targets, view }
        .plot(Slot::Degree)
        .series
        .pop()
        .unwrap();
    let expected = [(1.0, 0.5), (2.0, 0.0), (3.0, 0.25), (4.0, 0.0), (8.0, 0.0), (9.0, 0.25)];
    assert_eq!(line.data, expected.map(|(degree, share)| Datum::new(degree, share)));
}
