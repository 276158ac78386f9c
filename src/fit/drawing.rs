//! Targets drawn with the mouse.

use super::curve::DRAWN;
use super::target::{Curve, Goal, Property, Shape, Target, set_goal};
use crate::network::bins::Bins;

/// The bins of a drawn clustering distribution: about as fine as a hand can draw.
const CLUSTERING_STEPS: u32 = 24;

fn points_of(targets: &[Target], property: Property) -> Option<Vec<[f64; 2]>> {
    targets.iter().find_map(|target| match &target.goal {
        Goal::Curve(curve) if curve.property == property => curve.points().ok(),
        _ => None,
    })
}

fn store(targets: &mut Vec<Target>, property: Property, points: Vec<[f64; 2]>) {
    let shape = Shape::Points { name: DRAWN.to_owned(), points };
    match targets.iter_mut().map(|target| &mut target.goal).find(|goal| goal.property() == Some(property)) {
        Some(Goal::Curve(curve)) => curve.shape = shape,
        _ => set_goal(targets, Goal::Curve(Curve::new(property, shape))),
    }
}

/// The places at which a drawing over the `visible` range is kept.
fn places(property: Property, visible: [f64; 2], known: &[[f64; 2]]) -> Vec<f64> {
    let [least, most] = property.domain();
    let [first, last] = visible.map(|end| end.clamp(least, most));
    match property {
        // The bins of a histogram must not move while it is drawn.
        Property::Clustering if !known.is_empty() => known.iter().map(|point| point[0]).collect(),
        Property::Clustering => (0..=CLUSTERING_STEPS)
            .map(|step| first + (last - first) * f64::from(step) / f64::from(CLUSTERING_STEPS))
            .collect(),
        _ => Bins::logarithmic(least as u64, last as u64, 150.0).ranges().map(|range| range.start as f64).collect(),
    }
}

/// Redraws the target for `property` where a stroke passes, and keeps the rest of it.
pub(crate) fn add_stroke(targets: &mut Vec<Target>, property: Property, visible: [f64; 2], stroke: &[[f64; 2]]) {
    let mut points = points_of(targets, property).unwrap_or_default();
    let places = places(property, visible, &points);
    if property == Property::Clustering && points.is_empty() {
        points = places.iter().map(|place| [*place, 0.0]).collect();
    }
    let (first, last) = stroke
        .iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(first, last), point| (first.min(point[0]), last.max(point[0])));
    points.retain(|point| !(first..=last).contains(&point[0]));
    for place in places.into_iter().filter(|place| (first..=last).contains(place)) {
        let nearest = stroke.iter().min_by(|a, b| (a[0] - place).abs().total_cmp(&(b[0] - place).abs()));
        points.extend(nearest.map(|point| [place, point[1].clamp(0.0, property.max_value())]));
    }
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    if points.iter().any(|point| point[1] > 0.0) {
        store(targets, property, points);
    }
}

/// Scales a drawn distribution to hold all nodes. With less, a fit could put the others anywhere.
pub(crate) fn finish(targets: &mut [Target], property: Property) {
    for target in targets {
        if let Goal::Curve(curve) = &mut target.goal
            && (curve.property == property && curve.is_drawn())
            && let Ok(points) = curve.points()
        {
            curve.shape = Shape::Points { name: DRAWN.to_owned(), points: curve.normalised(&points) };
        }
    }
}
