use super::Window;
use crate::figure::series::Role;
use crate::files::view::Slot;
use crate::fit::target::Goal;

#[test]
fn the_grid_is_fitted_but_for_its_distances() {
    let mut window = Window::in_lesson("7.", 1);
    window.wait_until(|window| window.app().derived.is_current());
    let Goal::Network { statistics, .. } = window.work().targets[0].goal.clone() else {
        panic!("the target is a network")
    };
    assert_eq!((statistics.nodes(), statistics.edges()), (4941, 6594));
    let [data, chance] = [Role::Target, Role::Theory].map(|role| window.curve(Slot::Clustering, role)[0].y.unwrap());
    assert!(data > 100.0 * chance);

    window.next_step();
    window.set_option("Samples", "0");
    window.anneal_for("3000");
    let fitted = window.model();

    window.next_step();
    window.wait_until(|window| window.shows("A close fit") && window.shows("Distance"));
    let distance =
        window.app().derived.card().unwrap().rows.into_iter().find(|row| row.label == "Mean distance").unwrap();
    assert!(distance.model.unwrap() < 0.7 * distance.data.unwrap());

    window.next_step();
    let folder = tempfile::tempdir().unwrap();
    window.choose(&["File", "Export graph", "Export…"]);
    window.enter(folder.path().join("grid.txt").to_str().unwrap());
    window.wait_for_files();
    let links = std::fs::read_to_string(folder.path().join("grid.txt")).unwrap().lines().count();
    assert!(window.model() == fitted && (6000..7200).contains(&links));
}

#[test]
fn a_shuffled_graph_is_found_again_and_fitted_at_another_size() {
    let mut window = Window::in_lesson("7.", 5);
    window.wait_until(|window| window.shows("All linked nodes"));
    window.next_step();
    let [bits, by_chance] = window.placed_bits();
    assert!(bits > 2.0 && by_chance < 0.4, "{bits} and {by_chance}");

    window.next_step();
    window.click("Network: Shuffled graph");
    window.fill("Size × value", "30");
    assert!(window.workspace().fitting.is_under_way() && window.work().scale() == 30.0);
}
