//! The gap between two curves.

/// The heights of both lines, as `[x, one, other]`, wherever both have one: at each corner, and where they cross.
/// Their points go by rising x.
pub(super) fn between(one: &[[f64; 2]], other: &[[f64; 2]]) -> Vec<[f64; 3]> {
    let mut corners: Vec<f64> = one.iter().chain(other).map(|point| point[0]).collect();
    corners.sort_by(f64::total_cmp);
    corners.dedup();
    let mut spans: Vec<[f64; 3]> = Vec::new();
    for next in corners.into_iter().filter_map(|x| Some([x, height(one, x)?, height(other, x)?])) {
        if let Some(&last) = spans.last().filter(|last| (last[1] - last[2]) * (next[1] - next[2]) < 0.0) {
            let share = (last[1] - last[2]) / (last[1] - last[2] - next[1] + next[2]);
            spans.push([0, 1, 2].map(|part| last[part] + share * (next[part] - last[part])));
        }
        spans.push(next);
    }
    spans
}

fn height(line: &[[f64; 2]], x: f64) -> Option<f64> {
    let index = line.partition_point(|point| point[0] < x);
    let after = line.get(index)?;
    if after[0] == x {
        return Some(after[1]);
    }
    let before = line[index.checked_sub(1)?];
    Some(before[1] + (after[1] - before[1]) * (x - before[0]) / (after[0] - before[0]))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_gap_covers_the_shared_stretch_and_closes_where_the_lines_cross() {
        let spans = super::between(&[[0.0, 0.0], [4.0, 4.0]], &[[1.0, 2.0], [9.0, 2.0]]);
        assert_eq!(spans, [[1.0, 1.0, 2.0], [2.0, 2.0, 2.0], [4.0, 4.0, 2.0]]);
    }
}
