use egui::vec2;
use egui_kittest::kittest::{NodeT as _, Queryable as _};

use super::Window;
use crate::model::tests::assert_close;
use crate::network::Quantity::{self, Assortativity, IsolatedFraction, MeanDegree, Transitivity};

impl Window {
    /// For each cell on or above the diagonal, whether its arrow points up.
    fn arrows_up(&mut self, quantity: Quantity) -> Vec<bool> {
        self.hover(self.number_place(quantity));
        let words = self.0.get_by_label_contains("Slopes: ").accesskit_node().value().unwrap();
        words.split(';').filter(|part| part.contains("cell")).map(|part| part.contains('+')).collect()
    }
}

#[test]
fn tuning_by_hand() {
    let mut window = Window::in_lesson("8.", 1);
    assert_eq!(window.arrows_up(Transitivity), [true, false, false, true, false, true]);
    assert_eq!(window.arrows_up(MeanDegree), [true; 6]);

    window.next_step();
    window.drag_number(Transitivity, 150.0);
    window.wait_until(|window| window.shows("Solved"));

    window.next_step();
    let before = window.model();
    window.drag_cell(0, 0, 35.0);
    let after = window.model();
    assert!(
        before
            .measure()
            .cells()
            .all(|(a, b)| (after.measure().probability(a, b) < before.measure().probability(a, b)) == (b > 0))
    );
    assert_close(after.mean_degree(), before.mean_degree(), 1e-6);
    assert_eq!(after.nodes(), before.nodes());

    window.next_step();
    assert!(window.number(IsolatedFraction) > 0.1);
    window.drag_number(IsolatedFraction, -150.0);
    assert_close(window.number(MeanDegree), 3.0, 0.01);
    assert_close(window.number(IsolatedFraction), (-3f64).exp(), 0.03);
    assert!(window.toasts().contains("even equal rows leave"), "{}", window.toasts());

    window.next_step();
    let map = window.landscape();
    window.drag(map.center(), map.size() * vec2(-0.4, -0.4));
    assert!(window.number(Assortativity) < -0.3 && window.shows("Solved"));
}
