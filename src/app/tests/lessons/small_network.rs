use egui::{Pos2, vec2};

use super::{Window, heights};
use crate::app::toolkit::paint;
use crate::figure::hints::Focus;
use crate::figure::network::Drawing;
use crate::figure::series::Role;
use crate::files::view::Slot;
use crate::model::tests::assert_close;
use crate::support::numbers::grouped;

impl Window {
    fn drawing(&self) -> &Drawing {
        self.app().background_views.drawing().unwrap()
    }

    fn settled_nodes(&mut self) -> Vec<Pos2> {
        self.links();
        self.wait_until(|window| window.drawing().layout.is_settled());
        let picture = paint::area(self.rect("Drawing of the network"));
        self.drawing().places(&self.view().network, picture).into_iter().map(Pos2::from).collect()
    }
}

#[test]
fn more_nodes_give_more_dots_and_a_click_explains_a_pair() {
    let mut window = Window::in_lesson("2.", 1);
    let before = window.links().len();
    assert!(window.shows(&format!("All 500 nodes and {} links", grouped(before as u64))));
    window.fill("Nodes N value", "600");
    assert!(window.links().len() > before && window.drawing().living.nodes() == 600);

    window.next_step();
    let ((u, v), map) = (window.links()[100], window.rect("Links on the map"));
    let coordinates = window.drawing().living.coordinates.clone();
    window.drag(map.lerp_inside(vec2(coordinates[u as usize] as f32, coordinates[v as usize] as f32)), vec2(0.0, 0.0));
    assert_eq!(window.view().pair, Some([u as u32, v as u32]));
    assert!(window.shows("below that: linked"));
    window.drag(map.lerp_inside(vec2(0.43, 0.92)), vec2(0.0, 0.0));
    assert!(window.shows("no link"));
}

#[test]
fn each_row_is_a_community_in_the_drawing_and_links_only_come_when_a_cell_rises() {
    let mut window = Window::in_lesson("2.", 3);
    let (places, before, living) = (window.settled_nodes(), window.links(), window.drawing().living.clone());
    let nearest = |node: usize| {
        (0..500)
            .filter(|other| *other != node)
            .min_by(|a, b| places[*a].distance(places[node]).total_cmp(&places[*b].distance(places[node])))
            .unwrap()
    };
    let among_their_own = (0..500).filter(|&node| living.row(node) == living.row(nearest(node))).count();
    assert!(among_their_own > 450, "{among_their_own}");
    let differing = |&(u, v): &(u64, u64)| {
        living.row(u as usize).iter().zip(living.row(v as usize)).filter(|(a, b)| a != b).count()
    };
    let [by_one, by_two] = [1, 2].map(|digits| before.iter().filter(|link| differing(link) == digits).count());
    assert!(by_one > 5 * by_two);
    window.drag(places[7], vec2(0.0, 0.0));
    assert_eq!(window.view().network.selected, Some(7));
    window.hover(window.rect("Colours of the rows").center());
    assert!(matches!(&window.app().focus, Some((Focus::Rows(digits), _)) if digits[0] == 1));

    window.next_step();
    window.drag_cell(0, 1, 150.0);
    let after = window.links();
    assert!(after.len() > before.len() + 200 && before.iter().all(|link| after.contains(link)));
}

#[test]
fn the_humps_of_six_classes_sum_to_the_distribution_and_a_node_lights_its_own() {
    let mut window = Window::in_lesson("2.", 5);
    let series = window.app().derived.plots()[0].series.clone();
    let layers: Vec<f64> = series
        .iter()
        .filter(|series| matches!(series.role, Role::Component(_)))
        .map(|layer| heights(&layer.data).iter().sum())
        .collect();
    assert_eq!(layers.len(), 6);
    assert_close(
        layers.into_iter().fold(0.0, f64::max),
        heights(&window.curve(Slot::Degree, Role::Theory)).iter().sum(),
        1e-6,
    );
    let place = window.settled_nodes()[7];
    window.hover(place);
    window.wait_until(|window| window.app().background_views.hints.current().is_some_and(|hints| !hints[0].is_empty()));
    let hump = &window.app().background_views.hints.current().unwrap()[0][0].data;
    let mean = hump.iter().map(|datum| datum.x * datum.y.unwrap()).sum::<f64>() / heights(hump).iter().sum::<f64>();
    let reach = |digit: &u8| window.model().measure().reach((*digit).into());
    assert_close(mean, 499.0 * window.drawing().living.row(7).iter().map(reach).product::<f64>(), 0.01);
}
