//! What the frames of a run look like, one after another.

use super::*;
use crate::files::presets::PRESETS;
use crate::fit::families::Family;

pub(super) const FAMILIES: [Family; 3] = [Family::PowerLaw, Family::LogNormal, Family::Bimodal];

pub(super) fn papers_problem(family: Family, property: Property) -> Problem {
    let start = family.paper_sizes(property).unwrap().applied_to(&PRESETS[0].work.model);
    Problem { targets: vec![family.goal(property, &start).into()], start, settings: Settings::default(), seed: 1 }
}

fn misplaced_mass(model: &Model, targets: &[Target]) -> f64 {
    Card::new(model, targets).unwrap().rows[1].error.unwrap()
}

#[test]
fn one_measure_turns_smoothly_into_each_answer_of_fig_4a() {
    for problem in FAMILIES.map(|family| papers_problem(family, Property::Degrees)) {
        let (frames, mut energy_of) = (run(&problem).1, problem.energy_function().unwrap());
        assert!(frames[0].current.model == problem.start && (250..=330).contains(&frames.len()));
        for frame in &frames {
            let model = &frame.current.model;
            assert_eq!(*model, problem.start.with_measure(model.measure().clone()));
            assert_eq!((frame.chain, model.measure().boxes()), (0, problem.start.measure().boxes()));
            assert_close(energy_of(model), frame.current.energy, 1e-9);
        }
        let temperatures: Vec<f64> = frames.iter().map_while(|frame| frame.temperature).collect();
        assert!(temperatures.windows(2).all(|pair| (0.9..=1.0).contains(&(pair[1] / pair[0]))));
        let energies: Vec<f64> = frames.iter().map(|frame| frame.current.energy).collect();
        let masses: Vec<f64> =
            frames.iter().map(|frame| misplaced_mass(&frame.current.model, &problem.targets)).collect();
        assert!(*masses.last().unwrap() < 0.03);
        for values in [energies, masses] {
            let progress = values[0] - values[values.len() - 1];
            assert!(values.windows(2).all(|pair| pair[0] - pair[1] < 0.25 * progress));
            assert!(values.windows(2).filter(|pair| pair[1] > pair[0]).count() > 30);
        }
    }
}

#[test]
fn the_papers_sizes_hold_each_target_of_fig_4b() {
    for problem in FAMILIES.map(|family| papers_problem(family, Property::Clustering)) {
        let card = Card::new(&run(&problem).0.snapshot().current.model, &problem.targets).unwrap();
        assert_eq!(card.verdict(), Verdict::Close, "{:?}", card.complaints());
    }
}

#[test]
fn a_search_switches_seldom_and_without_a_jump() {
    let everything = Settings { search: Some(Search::EVERYTHING), ..Settings::default() };
    let source = free_model(&[0.3, 0.7], &[&[0.9, 0.2], &[0.2, 0.35]], 5, 1500);
    for (target, most) in [(formula("d^-2", [1.0, 60.0]), 1), (network(&sample(&source, 3)), 3)] {
        let request =
            Request { targets: vec![target], form: Some(Form::Free), steps: Some(2500), ..Request::default() };
        // Its own sizes are too small, so it has to switch.
        let request = Request { start: Some(problem(&blank(2, 2, 10_000), &[], &everything, 1)), ..request };
        let frames = run(&request.problem().unwrap().0).1;
        assert!((1..=most).contains(&frames.windows(2).filter(|pair| pair[0].chain != pair[1].chain).count()));
        let progress = frames[0].current.energy - frames[frames.len() - 1].current.energy;
        assert!(frames.windows(2).all(|pair| pair[0].current.energy - pair[1].current.energy < 0.25 * progress));
    }
}

#[test]
fn the_alternatives_have_the_same_degrees_and_other_clustering() {
    let targets = [formula("exp(-(ln(d/30)/0.35)^2/2)/d", [8.0, 90.0])];
    let all = run(&problem(&blank(3, 4, 5000), &targets, &Settings::default(), 3000)).0.candidates(&|| false);
    assert!(all.len() > 3 && all.iter().all(|candidate| misplaced_mass(&candidate.found.model, &targets) < 0.03));
    let transitivity = |model: &Model| Theory::new(model, Variant::Exact).value(Quantity::Transitivity).unwrap();
    let mut values: Vec<f64> = all.iter().map(|candidate| transitivity(&candidate.found.model)).collect();
    values.sort_by(f64::total_cmp);
    assert!(values[values.len() - 1] > 1.5 * values[0], "{values:?}");
}
