use egui::{Event, vec2};

use super::Window;

#[test]
fn each_challenge_is_solved_by_following_its_hint() {
    let mut window = Window::in_lesson("Challenges", 1);
    window.drag(window.rect("Boundary 1").center(), vec2(-0.3 * window.measure_side(), 0.0));
    window.drag_cell(1, 0, 200.0);
    assert!(!window.shows("Solved"));
    window.set_degree_by_nodes("8");
    window.wait_until(|window| window.shows("Solved"));

    window.next_step();
    window.fill("Iterations k value", "4");
    for (a, b) in [(0, 1), (0, 2), (1, 2)] {
        window.drag_cell(a, b, -450.0);
    }
    (0..3).for_each(|a| window.drag_cell(a, a, 95.0));
    window.wait_until(|window| window.shows("Solved"));

    window.next_step();
    window.drag_cell(0, 0, -60.0);
    window.drag_cell(1, 1, 260.0);
    window.set_degree_by_nodes("5.9");
    window.wait_until(|window| window.shows("Solved"));
}

#[test]
fn a_small_random_graph_is_no_network_of_friends() {
    let mut window = Window::in_lesson("Challenges", 2);
    window.0.event(Event::Paste(
        r#"{"lengths": [1], "probabilities": [[0.35]], "normalized": false, "iterations": 1, "nodes": 34}"#.to_owned(),
    ));
    window.wait_until(|window| window.shows("✓ Transitivity") && window.shows("✓ Mean degree"));
    assert!(!window.shows("Solved"));
}

#[test]
fn a_saved_solution_is_checked_afresh_when_it_is_opened() {
    let folder = tempfile::tempdir().unwrap();
    let (mut student, path) = (Window::in_lesson("8.", 2), folder.path().join("solution.json"));
    student.drag_number(crate::Quantity::Transitivity, 150.0);
    student.click("Save the solution…");
    student.enter(path.to_str().unwrap());
    student.wait_for_files();

    let mut teacher = Window::new();
    teacher.drop_file(&path);
    teacher.wait_until(|window| window.shows("Challenge: Drag the result") && window.shows("The solution holds"));
    teacher.fill("Iterations k value", "6");
    teacher.wait_until(|window| window.shows("The solution does not hold"));
    teacher.click("Drop the challenge");
    assert!(!teacher.shows("Challenge: "));
}
