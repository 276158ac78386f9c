//! The sizes of the panels, and what may not cover what.

use egui::{Event, Key, Modifiers, Rect, Role, Shape, Vec2, vec2};
use egui_kittest::kittest::Queryable as _;

use super::Window;
use crate::app::toolkit::panels::Panel;
use crate::files::lesson::LESSONS;

const SCREENS: [Vec2; 4] = [vec2(1280.0, 720.0), vec2(1366.0, 768.0), vec2(1440.0, 900.0), vec2(1920.0, 1080.0)];
const PHONE: Vec2 = vec2(390.0, 720.0);

impl Window {
    pub(super) fn measure_side(&self) -> f32 {
        self.0.query_by_label_contains("Measure: cell").map_or(0.0, |measure| measure.rect().width())
    }

    fn resize(&mut self, size: Vec2) {
        self.0.set_size(size);
        self.0.remove_cursor();
        self.settle();
    }

    /// What is wrong with the text on screen: cut short, cut off, or printed over other text. On a page that scrolls,
    /// only its sides can cut it off.
    fn flaws(&self) -> Vec<String> {
        let (window, mut flaws, mut texts) = (self.0.ctx.content_rect(), Vec::new(), Vec::<(Rect, &str)>::new());
        for clipped in &self.0.output().shapes {
            let Shape::Text(shape) = &clipped.shape else { continue };
            let (ink, text, room) =
                (shape.visual_bounding_rect().shrink(0.6), shape.galley.text(), clipped.clip_rect.intersect(window));
            let is_scrolled = window.width() == PHONE.x && (ink.top() < room.top() || ink.bottom() > room.bottom());
            if text.trim().is_empty() || is_scrolled {
                continue;
            }
            flaws.extend((shape.galley.elided || !room.contains_rect(ink)).then(|| format!("“{text}” is cut")));
            let covered = texts.iter().filter(|other| other.0.intersects(ink));
            flaws.extend(covered.map(|other| format!("“{text}” covers “{}”", other.1)));
            texts.push((ink, text));
        }
        flaws
    }

    /// The same at every size, with what is wrong with the sizes of the pictures.
    pub(super) fn flaws_on_all_screens(&mut self, state: &str) -> Vec<String> {
        let mut flaws = Vec::new();
        self.wait_until(|window| window.app().derived.is_current());
        while self.shows("Dismiss") {
            self.click("Dismiss");
        }
        for size in SCREENS.into_iter().chain([PHONE, SCREENS[2]]) {
            self.resize(size);
            let mut found = self.flaws();
            let (side, is_phone) = (self.measure_side(), size == PHONE);
            found.extend(
                (side > 0.0 && side < if is_phone { 240.0 } else { 260.0 }).then(|| format!("the measure has {side}")),
            );
            let map = self.0.query_by_label("Map of the link probability").map(|map| map.rect().width());
            found.extend(map.filter(|map| *map < side - 10.0).map(|map| format!("the map has {map}")));
            let tabs = ["Map", "Levels", "Links", "Network"]
                .map(|tab| self.0.query_by_role_and_label(Role::Button, tab).is_some());
            found.extend(
                (self.shows("More pictures") && !is_phone && tabs.contains(&false))
                    .then(|| "a tab is hidden".to_owned()),
            );
            flaws.extend(found.into_iter().map(|flaw| format!("{state} at {size:?}: {flaw}")));
        }
        flaws
    }
}

#[test]
fn every_tab_is_whole_on_every_screen_with_the_fit_open_and_shut() {
    let mut flaws = Vec::new();
    let fitted = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/release_2_network_fit.json");
    for (state, theme) in [
        ("first", egui::Theme::Dark),
        ("bimodal", egui::Theme::Light),
        ("network", egui::Theme::Light),
        ("shut", egui::Theme::Dark),
    ] {
        let mut window = Window::new();
        window.0.ctx.set_theme(theme);
        match state {
            "first" => window.fill("Nodes N value", "23485371"),
            "network" => {
                window.drop_file(fitted.as_ref());
                window.wait_until(|window| window.shows(" fit. "));
            }
            _ => {
                window.click("Bimodal");
                window.anneal_for("300");
            }
        }
        if state == "shut" {
            window.key(Modifiers::NONE, Key::F4);
        }
        window.set_option("Samples", "0");
        for tab in ["Levels", "Links", "Network", "Relief", "Growth", "Subgraphs", "Landscape", "Candidates", "Map"] {
            match tab {
                "Candidates" if state == "first" => continue,
                "Relief" | "Growth" | "Subgraphs" | "Landscape" => window.choose(&["More pictures", tab]),
                _ => window.click(tab),
            }
            window.wait_until(|window| !window.shows("Working it out") && !window.shows("Drawing the graph"));
            flaws.extend(window.flaws_on_all_screens(&format!("{state}, {tab}")));
        }
    }
    assert!(flaws.is_empty(), "{}", flaws.join("\n"));
}

#[test]
fn every_step_of_every_lesson_is_whole_on_every_screen() {
    let (mut window, mut flaws) = (Window::new(), Vec::new());
    for lesson in LESSONS.iter() {
        window.choose(&["Lessons", &lesson.title]);
        for (index, (step, _)) in lesson.steps.iter().enumerate() {
            (0..index.min(1)).for_each(|_| window.next_step());
            window.wait_until(|window| !window.shows("Working it out") && !window.shows("Drawing the graph"));
            flaws.extend(window.flaws_on_all_screens(&step.title));
        }
    }
    assert!(flaws.is_empty(), "{}", flaws.join("\n"));
}

#[test]
fn the_first_screen_has_at_most_30_controls_and_a_map_of_500_points() {
    let window = Window::new();
    let count = |role: Role| window.0.query_all_by_role(role).count();
    // Each slider has a field and counts with it. The other sliders are the measure's cells and boundaries.
    let numbers = crate::fit::steering::STEERABLE.len();
    let controls =
        [Role::Button, Role::CheckBox, Role::RadioButton, Role::TextInput].map(count).iter().sum::<usize>() + numbers;
    assert!(controls <= 30, "{controls}");
    assert!(window.rect("Map of the link probability").width() >= 500.0);
}

#[test]
fn the_card_shows_exact_counts_exactly() {
    let mut window = Window::in_lesson("7.", 2);
    window.wait_until(|window| window.shows("Linked nodes 4,941 ") && window.shows("Links 6,594 "));
    assert!(window.shows("Triangles 651 "));
}

#[test]
fn a_notice_stays_in_the_bar() {
    let mut window = Window::new();
    for size in SCREENS {
        window.resize(size);
        window.0.event(Event::Paste("0.9 0.5; 0.4 0.1".to_owned()));
        window.settle();
        let notice = window.0.get_by_label_contains("symmetric").rect();
        assert!(notice.bottom() <= 44.0 && window.flaws().is_empty(), "{notice:?} {:?}", window.flaws());
    }
}

#[test]
fn a_resized_panel_stays_so_in_the_next_window() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::with_state_in(Some(folder.path()));
    let wanted = window.measure_side() + 60.0;
    window.drag(window.rect("Edge of the measure").center(), vec2(60.0, 0.0));
    assert_eq!(window.measure_side(), wanted);
    eframe::App::on_exit(window.0.state_mut(), None);
    drop(window);
    assert_eq!(Window::with_state_in(Some(folder.path())).measure_side(), wanted);
}

#[test]
fn thin_boxes_become_equal_cells_by_themselves_and_handles_never_overlap() {
    let mut window = Window::new();
    let rows = format!("[{}]", vec![format!("{:?}", [0.1; 16]); 16].join(","));
    let lengths: Vec<f64> = (0..16).map(|index| if index % 7 == 3 { 1.0 } else { 0.002 }).collect();
    window.0.event(Event::Paste(format!(
        r#"{{"lengths": {lengths:?}, "probabilities": {rows}, "normalized": false, "iterations": 1, "nodes": 99}}"#
    )));
    window.settle();
    for choice in ["True sizes", "Equal cells if a box is thin"] {
        window.pick("Generating measure menu", choice);
        assert_eq!(window.rect("Cell 1, 1").width() < 1.0, choice == "True sizes");
        let handles: Vec<_> = (1..16).map(|after| window.rect(&format!("Boundary {after}"))).collect();
        assert!(handles.windows(2).all(|pair| pair[0].right() <= pair[1].left() + 1e-3 && pair[0].width() >= 14.0));
        assert!(
            handles[0].left() >= window.rect("Cell 0, 0").left()
                && handles[14].right() <= window.rect("Cell 0, 15").right()
        );
    }
    assert!((window.rect("Cell 1, 2").size() - window.rect("Cell 3, 3").size()).length() < 1e-3);
    window.drag_cell(1, 2, 50.0);
    assert!(window.model().measure().probability(2, 1) > 0.15);
}

#[test]
fn nothing_covers_the_measure_while_it_or_a_number_is_pointed_at() {
    let mut window = Window::new();
    let square = window.rect("Cell 0, 0").union(window.rect("Cell 2, 2"));
    for place in [
        window.rect("Cell 1, 1").center(),
        window.rect("Boundary 1").center(),
        window.number_place(crate::Quantity::MeanDegree),
    ] {
        window.hover(place);
        window.0.run_steps(40);
        let covers = window.0.ctx.memory(|memory| {
            let layers =
                memory.areas().visible_layer_ids().into_iter().filter(|layer| layer.order != egui::Order::Background);
            layers.filter_map(|layer| memory.area_rect(layer.id)).any(|rect| rect.intersects(square))
        });
        assert!(!covers);
    }
    assert!(window.shows("Theory: "));
    window.hover(window.rect("Cell 1, 0").center());
    assert!(window.shows("p₁,₂ = "));
}

#[test]
fn a_panel_fills_the_window_and_is_enlarged_until_escape() {
    let mut window = Window::new();
    let before = window.rect("Neighbours’ mean degree plot");
    window.choose(&["Neighbours’ mean degree menu", "Fill the window"]);
    assert!(window.rect("Neighbours’ mean degree plot").width() > 2.5 * before.width() && !window.shows("Cell 0, 0"));
    assert_eq!((window.0.ctx.zoom_factor(), window.app().files.preferences.zoom()), (1.6, 1.0));
    window.key(Modifiers::COMMAND, Key::Num1);
    assert_eq!(window.workspace().panels.filling, Some(Panel::Model));
    window.key(Modifiers::NONE, Key::Escape);
    assert_eq!((window.rect("Neighbours’ mean degree plot"), window.0.ctx.zoom_factor()), (before, 1.0));
}

#[test]
fn the_fit_alone_includes_the_curve_that_it_aims_at() {
    let mut window = Window::new();
    window.click("Bimodal");
    window.key(Modifiers::COMMAND, Key::Num4);
    window.click("Dismiss");
    assert!(window.shows("Degree distribution plot") && !window.shows("mean degree plot"));
    assert_eq!(window.flaws(), [""; 0]);
}

#[test]
fn in_a_small_window_a_new_target_is_in_sight_with_its_plot() {
    let mut window = Window::new();
    window.resize(vec2(900.0, 700.0));
    window.click("Log-normal");
    window.0.run_steps(20);
    let screen = window.0.ctx.content_rect();
    assert!(
        ["Degree distribution plot", "Anneal", "Cell 0, 0"].iter().all(|name| screen.contains_rect(window.rect(name)))
    );
}

#[test]
fn a_phone_has_one_column_that_scrolls_to_a_fit() {
    let mut window = Window::new();
    window.resize(PHONE);
    let parts = ["Cell 0, 0", "Map of the link probability", "Degree distribution plot", "Log-normal"]
        .map(|name| window.rect(name));
    assert!(parts.windows(2).all(|pair| pair[0].bottom() < pair[1].top() && pair[1].right() < PHONE.x));
    window.scroll(egui::pos2(4.0, 400.0), -3000.0);
    window.click("Log-normal");
    window.0.run_steps(20);
    let screen = window.0.ctx.content_rect();
    assert!(
        screen.contains_rect(window.rect("Anneal"))
            && screen.contains(window.rect("Degree distribution plot").center())
    );
}
