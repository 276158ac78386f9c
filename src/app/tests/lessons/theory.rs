use egui_kittest::kittest::{NodeT as _, Queryable as _};

use super::{Window, heights};
use crate::figure::series::Role;
use crate::files::view::Slot;
use crate::model::tests::assert_close;

impl Window {
    /// Each dot that is well measured, less the line at its place; and its error.
    fn gaps(&self, slot: Slot, line: Role, largest_error: f64) -> Vec<[f64; 2]> {
        let line = self.curve(slot, line);
        let dots = self
            .curve(slot, Role::Sampled)
            .into_iter()
            .filter(|dot| dot.error.is_some_and(|error| error > 0.0 && error < largest_error));
        let gaps: Vec<_> = dots
            .filter_map(|dot| Some([dot.y? - line.iter().find(|datum| datum.x == dot.x)?.y?, dot.error?]))
            .collect();
        assert!(gaps.len() >= 5, "only {} dots", gaps.len());
        gaps
    }
}

#[test]
fn dots_agree_with_the_exact_theory_and_lie_one_above_the_papers() {
    let mut window = Window::in_lesson("3.", 1);
    let mut spread = |samples: &str| {
        window.set_option("Samples", samples);
        window.wait_for_samples();
        let gaps = window.gaps(Slot::Degree, Role::Theory, 1.0);
        gaps.iter().map(|[gap, _]| gap * gap).sum::<f64>().sqrt()
    };
    assert!(spread("3") > 3.0 * spread("100"));

    window.next_step();
    // Rows 0001 and 1000 have the same digits, so the curve repeats itself.
    let before = heights(&window.curve(Slot::Clustering, Role::Theory));
    let points_a_row = before.len() / 81;
    assert_close(before[points_a_row], before[27 * points_a_row], 1e-9);
    window.hover(window.rect("Cell 0, 0").center());
    window.wait_until(|window| window.app().background_views.hints.current().is_some_and(|hints| hints[1].len() == 2));
    window.drag_cell(0, 0, 20.0);
    window.wait_until(|window| window.app().derived.is_current());
    assert!(heights(&window.curve(Slot::Clustering, Role::Theory))[0] > 1.5 * before[0]);

    window.next_step();
    window.wait_for_samples();
    let paper = window.app().derived.plots()[2].series[0].role;
    assert!(window.gaps(Slot::Annd, paper, 0.05).iter().all(|[gap, _]| (0.85..1.15).contains(gap)));
    window.hover(window.rect("Neighbours’ mean degree plot").lerp_inside(egui::vec2(0.3, 0.5)));
    assert!(window.shows("100 samples: "));

    window.next_step();
    window.wait_for_samples();
    assert!(window.gaps(Slot::Annd, Role::Theory, 0.05).iter().all(|[gap, error]| gap.abs() < 4.0 * error));
    for (theory, lines) in [("Exact", 1), ("Paper", 1), ("Both", 2)] {
        window.pick("Options ▾", theory);
        window.wait_until(|window| window.app().derived.is_current());
        assert_eq!(
            window.app().derived.plots()[2].series.iter().filter(|series| !series.role.is_dots()).count(),
            lines
        );
    }
}

#[test]
fn raising_the_top_left_cell_keeps_the_triangles() {
    let mut window = Window::in_lesson("3.", 5);
    let limit = |window: &Window| {
        let table = window.0.get_by_label_contains("per node as k grows").accesskit_node().value().unwrap();
        table.split("Triangle").nth(1).unwrap().split("→ ").nth(1).unwrap().split(' ').next().unwrap().to_owned()
    };
    assert_eq!(limit(&window), "0");
    window.drag_cell(0, 0, 100.0);
    assert_eq!(limit(&window), "∞");
}
