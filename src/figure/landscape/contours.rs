//! Lines of equal height, by marching squares.

/// The pieces of the contour at `level`, in fractions of the grid. `heights` has rows of `columns`, from the bottom.
/// Squares with an unknown corner get none.
pub(super) fn contour(heights: &[Option<f64>], columns: usize, level: f64) -> Vec<[[f64; 2]; 2]> {
    let rows = heights.len() / columns;
    let mut pieces = Vec::new();
    for (row, column) in (1..rows).flat_map(|row| (1..columns).map(move |column| (row, column))) {
        let around = [[column - 1, row - 1], [column, row - 1], [column, row], [column - 1, row]];
        let corners = around.map(|[column, row]| {
            let place = [column as f64 / (columns - 1) as f64, row as f64 / (rows - 1) as f64];
            heights[row * columns + column].map(|height| (place, height - level))
        });
        let [Some(a), Some(b), Some(c), Some(d)] = corners else { continue };
        let crossings: Vec<[f64; 2]> = [(a, b), (b, c), (c, d), (d, a)]
            .into_iter()
            .filter(|(from, to)| (from.1 < 0.0) != (to.1 < 0.0))
            .map(|(from, to)| [0, 1].map(|axis| from.0[axis] + (to.0[axis] - from.0[axis]) * from.1 / (from.1 - to.1)))
            .collect();
        pieces.extend(crossings.as_chunks::<2>().0);
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_contour_of_a_cone_is_a_whole_circle() {
        let radius = |[x, y]: [f64; 2]| (x - 0.5).hypot(y - 0.5);
        let heights: Vec<_> =
            (0..41 * 31).map(|at| Some(radius([f64::from(at % 41) / 40.0, f64::from(at / 41) / 30.0]))).collect();
        let pieces = contour(&heights, 41, 0.31);
        assert!(pieces.as_flattened().iter().all(|end| (radius(*end) - 0.31).abs() < 1e-3));
        let length: f64 = pieces.iter().map(|[from, to]| (from[0] - to[0]).hypot(from[1] - to[1])).sum();
        assert!((length - 0.31 * std::f64::consts::TAU).abs() < 0.01);
    }
}
