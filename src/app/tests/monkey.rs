//! Thousands of random actions, as a very impatient user might take them.

use std::path::PathBuf;

use egui::{Event, Key, Modifiers, vec2};
use egui_kittest::kittest::{NodeT as _, Queryable as _};
use rand::RngExt as _;
use rand::seq::IndexedRandom as _;

use super::Window;
use crate::app::command::{Action, Command};
use crate::figure::analysis::AnalysisInputs;
use crate::figure::series::Role;
use crate::model::tests::generator;
use crate::support::random::Generator;

const TYPED: [&str; 16] =
    ["0", "1", "2", "5", "12", "32", "40", "0.5", "1e-300", "1e18", "1e999", "-3", "nan", "", "d^-2", "x*y"];
const FIELDS: [&str; 5] = ["Boxes m value", "Iterations k value", "Nodes N value", "Samples", "Seed"];
const KEYS: [Key; 14] = [
    Key::Tab,
    Key::Escape,
    Key::Delete,
    Key::ArrowUp,
    Key::ArrowLeft,
    Key::ArrowRight,
    Key::Plus,
    Key::F1,
    Key::F4,
    Key::F5,
    Key::F6,
    Key::F7,
    Key::PageUp,
    Key::PageDown,
];
const SHORTCUTS: [Key; 9] = [Key::Z, Key::Z, Key::Y, Key::R, Key::P, Key::Num1, Key::Num2, Key::Num3, Key::Num4];
/// These would write to the folder that the tests run in.
const AVOIDED: [&str; 4] = ["Save", "Export", "Replace", "Open"];

impl Window {
    fn act_at_random(&mut self, random: &mut Generator, files: &[PathBuf]) {
        let window = self.0.ctx.content_rect();
        let place = window.lerp_inside(vec2(random.random(), random.random_range(0.06..1.0)));
        match random.random_range(0..100) {
            _ if matches!(self.app().files.dialog, Some(crate::app::exchange::dialog::Dialog::Path { .. })) => {
                self.0.key_press(Key::Escape)
            }
            0..45 => {
                let buttons =
                    [egui::Role::Button, egui::Role::CheckBox, egui::Role::RadioButton, egui::Role::TextInput];
                let is_allowed = |label: String| !AVOIDED.iter().any(|start| label.starts_with(start));
                let nodes = buttons.into_iter().flat_map(|role| self.0.query_all_by_role(role));
                let allowed: Vec<_> =
                    nodes.filter(|node| node.accesskit_node().label().is_some_and(is_allowed)).collect();
                allowed.choose(random).inspect(|node| node.click());
            }
            45..58 => self.drag(
                place,
                vec2(random.random_range(-900.0..900.0), random.random_range(-900.0..900.0)) * random.random::<f32>(),
            ),
            58..62 => self.scroll(place, random.random_range(-3000.0..3000.0)),
            62..72 => {
                let field = FIELDS.choose(random).unwrap();
                if !self.0.ctx.text_edit_focused() {
                    self.0.query_all_by_label(field).last().inspect(|node| node.focus());
                    self.0.step();
                }
                self.enter(TYPED.choose(random).unwrap());
            }
            72..84 => self.0.key_press(*KEYS.choose(random).unwrap()),
            84..92 => self.0.key_press_modifiers(Modifiers::COMMAND, *SHORTCUTS.choose(random).unwrap()),
            92..96 => self.drop_file(files.choose(random).unwrap()),
            96..98 => self.0.event(Event::Paste(
                ["1 0; 0 0", "1e-200 1; 1 1e-200", "1", "0 0; 0 0"].choose(random).unwrap().to_string(),
            )),
            _ => {
                _ = self.0.set_size(
                    *[
                        vec2(1440.0, 900.0),
                        vec2(1100.0, 700.0),
                        vec2(768.0, 970.0),
                        vec2(733.0, 467.0),
                        vec2(290.0, 180.0),
                    ]
                    .choose(random)
                    .unwrap(),
                )
            }
        }
        self.0.step();
    }

    fn assert_nothing_stale_passes_for_current(&self) {
        let (derived, document) = (&self.app().derived, self.workspace().document_on_show());
        let question = AnalysisInputs::new(&document.work.model, &document.work.targets, &document.view);
        assert_eq!(
            derived.is_current(),
            derived.theory().analysis.question == question
                && derived.theory().targets == document.work.compared_targets()
        );
        // During a run the dots follow a moment behind.
        let has_dots = derived.plots().iter().flat_map(|plot| &plot.series).any(|series| series.role == Role::Sampled);
        if has_dots && !self.workspace().fitting.is_moving() {
            let (sampled, _) = derived.dots.last().unwrap();
            assert!(sampled.model == document.work.model && sampled.seed == document.work.seed);
        }
    }
}

fn survives(seed: u64) {
    let folder = tempfile::tempdir().unwrap();
    let contents = [
        ("edges.txt", "0 1\n1 2\n2 0\n2 3\n"),
        ("table.csv", "degree,probability\n1,0.5\n2,0.3\n9,0.2\n"),
        ("cut.json", "{\"lengths\": [1,"),
        ("every.json", include_str!("../../../tests/data/format_1.json")),
        ("lesson.json", include_str!("../../../assets/lessons/4_annealing.json")),
    ];
    let files = contents.map(|(name, _)| folder.path().join(name));
    files.iter().zip(contents).for_each(|(path, (_, text))| std::fs::write(path, text).unwrap());
    let (mut window, mut random) = (Window::new(), generator(seed));
    let (start, mut changes) = (window.work(), 0);
    for _ in 0..1500 {
        let before = window.work();
        window.act_at_random(&mut random, &files);
        window.assert_nothing_stale_passes_for_current();
        changes += u32::from(window.work() != before);
    }
    assert!(changes > 50, "only {changes} actions changed anything");
    window.wait_for_files();
    // The actions may have left the window too small to hold the buttons for these.
    let explorer = window.0.state_mut();
    explorer.apply(Command::Act(Action::LeaveLesson));
    while explorer.can(Action::Undo) {
        explorer.apply(Command::Act(Action::Undo));
    }
    assert_eq!(window.work(), start);
}

#[test]
fn random_actions_never_panic_or_mislead_and_can_all_be_undone() {
    let seeds = std::env::var("MFNG_MONKEYS").map_or(2, |count| count.parse().unwrap());
    (1..=seeds).for_each(survives);
}
