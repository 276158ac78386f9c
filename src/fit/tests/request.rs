//! From a request to a problem, and the offer of other sizes.

use super::*;
use crate::fit::offer::offer;

fn of_targets(targets: &[Target]) -> Problem {
    Request { targets: targets.to_vec(), steps: Some(300), ..Request::default() }.problem().unwrap().0
}

#[test]
fn the_order_of_the_targets_changes_nothing() {
    let mut targets = [
        formula("exp(-d/9)", [1.0, 30.0]),
        network(&sample(&hidden(1), 1)),
        Goal::Value { quantity: Quantity::MeanDegree, value: 7.0 }.into(),
    ];
    let fitted = |targets: &[Target]| run(&of_targets(targets)).0.snapshot().current.model.clone();
    let first = fitted(&targets);
    targets.reverse();
    assert_eq!(fitted(&targets), first);
}

#[test]
fn a_network_of_weight_0_changes_neither_the_start_nor_the_search() {
    let curve = formula("exp(-d/9)", [1.0, 30.0]);
    let (alone, both) =
        (of_targets(std::slice::from_ref(&curve)), of_targets(&[network(&sample(&hidden(1), 1)).weighted(0.0), curve]));
    assert_eq!((&both.start, both.search()), (&alone.start, alone.search()));
    assert_eq!(both.start.measure().form(), Form::Normalized);
}

#[test]
fn locks_are_released_aloud_when_the_boxes_change() {
    let settings = Settings { locks: Locks { cells: [(1, 1)].into(), ..Locks::default() }, ..Settings::default() };
    let start = Some(problem(&hidden(1), &[formula("1/d", [1.0, 30.0])], &settings, 100));
    for (boxes, is_kept) in [(1, false), (2, true), (3, false)] {
        let (problem, notices) =
            Request { start: start.clone(), boxes: Some(boxes), ..Request::default() }.problem().unwrap();
        assert_eq!((problem.settings.locks == settings.locks, notices.is_empty()), (is_kept, is_kept));
    }
}

#[test]
fn sizes_are_offered_only_where_those_at_hand_fail_and_they_then_hold_the_target() {
    let targets = [formula("exp(-(ln(d/30)/0.35)^2/2)/d", [8.0, 90.0])];
    let at = |start: &Model| problem(start, &targets, &Settings::default(), 3000);
    assert_eq!(offer(&at(&blank(3, 4, 5000)), &Progress::default()), None);
    for property in [Property::Degrees, Property::Clustering] {
        for problem in super::watching::FAMILIES.map(|family| super::watching::papers_problem(family, property)) {
            assert_eq!(offer(&problem, &Progress::default()), None, "{:?}", problem.targets);
        }
    }
    let sparse = Model::new(Measure::uniform(2, Form::Normalized), 9, 1000).unwrap();
    let offered = offer(&at(&sparse), &Progress::default()).unwrap().remedy.unwrap().applied_to(&sparse);
    let verdict = |start: &Model| Card::new(&run(&at(start)).0.snapshot().current.model, &targets).unwrap().verdict();
    assert_eq!([verdict(&sparse), verdict(&offered)], [Verdict::Poor, Verdict::Close]);
}
