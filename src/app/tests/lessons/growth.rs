use egui::vec2;

use super::{Window, heights, peaks};
use crate::figure::axis::Axis;
use crate::figure::growth::GrowthInputs;
use crate::figure::plot::Plot;
use crate::figure::series::{Datum, Role};
use crate::files::view::Slot;
use crate::model::tests::assert_close;

impl Window {
    fn growth(&mut self) -> Plot {
        let question = GrowthInputs::new(self.workspace().editor.document());
        self.wait_until(|window| window.app().background_views.growth.last().is_some_and(|last| *last.0 == question));
        self.app().background_views.growth.last().unwrap().1.clone()
    }

    fn growth_curve(&mut self, role: Role) -> Vec<Datum> {
        self.growth().series.into_iter().find(|series| series.role == role).unwrap().data
    }

    fn last_height(&mut self, role: Role) -> f64 {
        *heights(&self.growth_curve(role)).last().unwrap()
    }
}

fn has_held_still(before: &Axis, after: &Axis) -> bool {
    after.range.iter().zip([0.0, 1.0]).all(|(end, was)| (before.fraction(*end) - was).abs() < 0.02)
}

#[test]
fn isolated_nodes() {
    let mut window = Window::in_lesson("5.", 1);
    assert_close(window.last_height(Role::Theory), 1e15, 0.11);
    window.fill("Iterations k value", "2");
    assert_close(window.model().nodes() as f64, 16_000.0, 0.01);

    window.next_step();
    let (before, axis) = (window.last_height(Role::Theory), window.growth().y);
    assert!(before < 0.5 * window.model().mean_degree());
    window.drag_cell(0, 0, -80.0);
    assert!(window.last_height(Role::Theory) > 1.5 * before && has_held_still(&axis, &window.growth().y));

    window.next_step();
    let [line, dots] = [Role::Theory, Role::Sampled].map(|role| heights(&window.growth_curve(role)));
    assert!(line.is_sorted() && dots[dots.len() - 1] < line[dots.len() - 1]);
    window.fill("Up to k value", "40");
    assert!(window.last_height(Role::Theory) > 0.3);

    window.next_step();
    let first_past = |curve: Vec<Datum>| curve.iter().position(|datum| datum.y > Some(1e-3)).unwrap();
    assert!(first_past(window.growth_curve(Role::Theory)) > first_past(window.growth_curve(Role::Pinned)));
    let before = window.last_height(Role::Theory);
    window.fill("Nodes N value", "20000");
    assert!((1e-12..before).contains(&window.last_height(Role::Theory)));

    window.next_step();
    let mut before = window.last_height(Role::Down);
    for slider in ["Constant", "Power β"] {
        window.drag(window.rect(slider).lerp_inside(vec2(0.1, 0.5)), vec2(30.0, 0.0));
        let cured = window.last_height(Role::Theory);
        assert!(cured < before, "{slider}");
        before = cured;
    }
}

#[test]
fn oscillations() {
    let mut window = Window::in_lesson("6.", 1);
    let last_name = |window: &mut Window| window.growth().series.pop().unwrap().name;
    assert_eq!(last_name(&mut window), "k = 11, N = 4.16 × 10⁸");
    // On logarithmic axes, a wave is a peak of the logarithm.
    let waves = |curve: Vec<Datum>| {
        let decades = |datum: &Datum| Datum::new(datum.x, datum.y.map(|y| (y.log10() + 10.0).max(0.0)));
        peaks(&curve.iter().map(decades).collect::<Vec<_>>(), 0.5).len()
    };
    assert!(waves(window.growth().series.pop().unwrap().data) >= 4);
    window.hover(window.rect("Degree distributions at a fixed mean degree plot").center());
    assert!(window.shows("degree d = "));
    window.fill("Up to k value", "21");
    assert!(last_name(&mut window).ends_with("× 10¹⁵"));

    window.next_step();
    let measure = window.model().measure().clone();
    assert!([0, 1].iter().all(|small| (5.5..7.0).contains(&(measure.reach(2) / measure.reach(*small)))));
    assert!(waves(window.curve(Slot::Degree, Role::Theory)) >= 3);
    (0..2).for_each(|small| window.drag_cell(2, small, 300.0 - 60.0 * small as f32));
    window.wait_until(|window| window.app().derived.is_current());
    assert_eq!(waves(window.curve(Slot::Degree, Role::Theory)), 1);

    window.next_step();
    let axis = window.growth().x;
    window.drag_cell(2, 2, -60.0);
    let [narrowed, first] = [Role::Theory, Role::Pinned].map(|role| {
        let curve = window.growth_curve(role);
        (curve[0].x - curve[curve.len() - 1].x).abs()
    });
    assert!(narrowed < 0.8 * first && has_held_still(&axis, &window.growth().x), "{narrowed} {first}");
}
