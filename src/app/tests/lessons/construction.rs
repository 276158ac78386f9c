use egui::vec2;

use super::Window;
use crate::figure::relief;
use crate::model::tests::assert_close;

#[test]
fn the_construction() {
    let mut window = Window::in_lesson("1.", 1);
    let first = window.model().measure().clone();
    window.drag_cell(0, 1, 20.0);
    window.drag(window.rect("Boundary 1").center(), vec2(20.0, 0.0));
    let measure = window.model().measure().clone();
    assert!(measure.probability(1, 0) > first.probability(1, 0) && measure.boundary(1) > first.boundary(1));

    window.next_step();
    for level in [2.0, 3.0] {
        window.click("Play a step");
        window.0.run_steps(100);
        assert_eq!(window.view().step, Some(level));
    }

    window.next_step();
    window.hover(window.rect("Cell 1, 1").center());
    assert_eq!((window.lit_cell(), relief::boxes(&window.model()).probabilities.len()), (Some((1, 1)), 8 * 8));

    window.next_step();
    window.hover(window.rect("Map of the link probability").lerp_inside(vec2(0.01, 0.99)));
    let [factor, product] = [1, 3].map(|power| crate::support::numbers::short(measure.probability(0, 1).powi(power)));
    assert!(
        window.shows("row 111, column 000") && window.shows(&format!("{factor} × {factor} × {factor} = {product}"))
    );

    window.next_step();
    let ratio =
        |values: &[f64]| values.iter().copied().fold(0.0, f64::max) / values.iter().copied().fold(1.0, f64::min);
    assert_close(ratio(&relief::boxes(&window.model()).probabilities), ratio(measure.probabilities()).powi(3), 1e-9);
    window.fill("Iterations k value", "4");
    let angles = window.view().relief;
    window.drag(window.rect("Relief of the link probability").center(), vec2(60.0, 0.0));
    assert!(window.view().relief != angles && relief::boxes(&window.model()).probabilities.len() == 16 * 16);
}
