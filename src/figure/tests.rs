use proptest::prelude::*;

use super::analysis::{Analysis, AnalysisInputs};
use super::axis::Axis;
use super::colours::Palette;
use super::curves::Curves;
use super::export::Figure;
use super::factors::Product;
use super::map::MapStyle;
use super::measure::Heatmap;
use super::page::Page;
use super::plot::Plot;
use super::scene::{Anchor, Area, Shape};
use super::series::{Datum, Role, Series};
use super::subject::Subject;
use crate::files::presets::PRESETS;
use crate::files::view::{Slot, View};
use crate::model::point::{Point, Viewport};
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
    let product = Product::of_box(&model, Point::at(&model, 0.8).digits(), Point::at(&model, 0.3).digits());
    assert_eq!(product.within(500.0), "0.500 × 0.100 × 0.900 = 0.0450");
    assert_eq!(Product::of_degree(&model, &[1, 1, 0]).within(500.0), "9 × 0.300 × 0.300 × 0.700 = 0.567");
}

#[test]
fn a_fitted_measure_has_every_number_level_in_one_format_and_size() {
    let fitted = crate::files::model_file::parse(include_str!("../../tests/data/release_2_network_fit.json"));
    for document in PRESETS.iter().chain([&fitted.unwrap().value]) {
        let (measure, square) = (document.work.model.measure(), Area::sized([0.0; 2], [300.0; 2]));
        let labels = Heatmap::new(measure, square, &View::default()).labels(9.0, &Palette::DARK);
        assert_eq!(labels.len(), measure.probabilities().len(), "{:?}", document.work.name);
        let mut looks = std::collections::BTreeSet::new();
        for (label, probability) in labels.iter().zip(measure.probabilities()) {
            let Shape::Text { text, anchor: Anchor::Middle, font, .. } = label else { panic!("{label:?}") };
            assert!((text.trim_start_matches('≈').parse::<f64>().unwrap() - probability).abs() < 6e-3);
            looks.extend(text.contains('.').then(|| (text.len(), font.size.to_bits())));
        }
        assert_eq!(looks.len(), 1, "{:?}", document.work.name);
    }
}

#[test]
fn the_carpet_has_two_colours_and_no_rims() {
    let carpet = free_model(&[1.0; 3], &[&[0.5; 3], &[0.5, 0.0, 0.5], &[0.5; 3]], 4, 10);
    let look = MapStyle { side: 500, range_side: 500, is_log: true, palette: Palette::LIGHT, lit: None };
    let pixels = super::map::picture(&carpet, &Viewport::whole(&carpet), &look).0.pixels.clone();
    let filled: Vec<_> = pixels.iter().filter(|pixel| **pixel != Palette::LIGHT.zero).collect();
    let is_like_first =
        |pixel: &&super::colours::Colour| pixel.0.iter().zip(filled[0].0).all(|(a, b)| a.abs_diff(b) < 4);
    assert!(filled.iter().all(is_like_first));
    assert_close(filled.len() as f64 / pixels.len() as f64, (8f64 / 9.0).powi(4), 0.02);
}

#[test]
fn every_slide_is_16_by_9_with_no_type_under_a_fortieth_of_its_height() {
    let mut document = PRESETS[0].clone();
    (document.work.model, document.view.samples) = (document.work.model.with_nodes(300), 0);
    let (view, model) = (&document.view, &document.work.model);
    let analysis = Analysis::new(AnalysisInputs::new(model, &[], view));
    let curves = Curves { analysis: &analysis, sampled: None, name: None, targets: &[], view };
    for (subject, has_title) in Subject::all().flat_map(|subject| [(subject, false), (subject, true)]) {
        let figure = Figure::new(subject, &document, Default::default(), |slot| curves.plot(slot));
        let svg = figure.svg(&Page { is_slide: true, has_title, ..Page::default() }, &Default::default()).unwrap();
        let numbers = |key: &str| -> Vec<f64> {
            let values = svg.split(key).skip(1).flat_map(|rest| rest.split('"').next().unwrap().split(' '));
            values.map(|value| value.parse().unwrap()).collect()
        };
        let [_, _, width, height] = numbers("viewBox=\"")[..] else { panic!("{subject:?}") };
        assert_close(width / height, 16.0 / 9.0, 1e-9);
        assert!(numbers("font-size=\"").iter().all(|size| *size >= height / 40.0), "{subject:?}");
        assert!(numbers(" y=\"").iter().all(|y| (0.0..height).contains(y)), "{subject:?}");
    }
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
