use egui::vec2;

use super::{Window, heights, peaks};
use crate::figure::hints::Focus;
use crate::figure::series::Role;
use crate::files::view::Slot;
use crate::model::tests::assert_close;
use crate::network::Quantity::Assortativity;

impl Window {
    /// A curve's value at degree 60 over its value at degree 5.
    fn fall(&mut self, slot: Slot) -> f64 {
        self.wait_until(|window| window.app().derived.is_current());
        let curve = self.curve(slot, Role::Theory);
        let [small, hub] = [5.0, 60.0].map(|degree| curve.iter().find(|datum| datum.x >= degree).unwrap().y.unwrap());
        hub / small
    }

    fn factors(&self) -> [f64; 3] {
        [0, 1, 2].map(|digit| self.model().measure().reach(digit))
    }
}

#[test]
fn a_tail_falling_clustering_and_shy_hubs_come_one_after_another() {
    let mut window = Window::in_lesson("9.", 1);
    window.hover(window.rect("Map of the link probability").center());
    let flat = window.curve(Slot::Degree, Role::Theory);
    assert!(window.shows("= 10.9 links") && peaks(&flat, 0.01).len() == 1);

    window.next_step();
    let factors = window.factors();
    assert_close(factors[0] / factors[1], 2.0, 1e-12);
    let tail = window.curve(Slot::Degree, Role::Theory).into_iter().filter(|datum| datum.x > 40.0).collect::<Vec<_>>();
    assert!(heights(&tail).iter().sum::<f64>() > 0.005);
    let mut zeros: Vec<usize> = (0..20)
        .map(|step| {
            window.hover(window.rect("Degree distribution plot").lerp_inside(vec2(0.3 + 0.03 * step as f32, 0.5)));
            let Some(Focus::Class(digits)) = window.app().lit() else { panic!("no hump is named") };
            digits.iter().filter(|digit| **digit == 0).count()
        })
        .collect();
    zeros.dedup();
    assert_eq!(zeros[..4], [0, 1, 2, 3]);
    assert_close(window.fall(Slot::Clustering), 1.0, 0.02);

    window.next_step();
    window.factors().into_iter().zip(factors).for_each(|(now, before)| assert_close(now, before, 1e-12));
    assert!(window.fall(Slot::Clustering) < 0.5 && window.number(Assortativity).abs() < 0.01);
    window.drag_cell(2, 1, 324.0);
    assert!(window.fall(Slot::Clustering) > 0.85);

    window.next_step();
    assert!(window.fall(Slot::Annd) < 0.75 && window.number(Assortativity) < -0.1);
    window.drag_cell(0, 0, 200.0);
    assert!(window.number(Assortativity) > -0.1);
}
