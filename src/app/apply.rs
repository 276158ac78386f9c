//! The one place where commands change the explorer.

use super::command::{Action, Command};
use super::editing::replacement::{Provenance, Replacement};
use super::exchange::clipboard;
use super::exchange::dialog::{Dialog, Purpose};
use super::toolkit::panels::Panel;
use super::{Explorer, host, views};
use crate::files::document::Document;
use crate::files::lesson::Part;
use crate::files::link::{self, Link};
use crate::files::presets::PRESETS;
use crate::files::view::{MOST_PINS, NetworkView, Pin, Slot, View};
use crate::files::{matrix, model_file};
use crate::fit::target::name_of_fit;
use crate::model::{MAX_NODES, Measure, Model};
use crate::support::numbers::short;
use crate::support::random::{self, Purpose as Stream};

/// A kernel's graph is dense, so more nodes would give too many links to draw.
const KERNEL_NODES: u64 = 300;

impl Explorer {
    pub(super) fn apply(&mut self, command: Command) {
        self.renew_proposal();
        if command.edits_model() {
            self.adopt_model_on_show();
        }
        let model = self.editor.work().model.clone();
        match command {
            Command::Act(action) if self.can(action) => self.act(action),
            Command::Act(_) => {}
            Command::EditMeasure(edit) => self.edit_measure(edit),
            Command::SetBoxes(boxes) => {
                // Scale from the model at the start of the gesture, so that dragging to zero and back restores the
                // cell.
                let before = self.editor.model_before_gesture();
                self.resize(before.with_measure(before.measure().with_boxes(boxes)));
            }
            Command::SetIterations(iterations) => {
                match Model::new(model.measure().clone(), iterations, model.nodes()) {
                    Ok(model) => self.resize(model),
                    Err(error) => self.toasts.error(error),
                }
            }
            Command::SetNodes(nodes) => match Model::new(model.measure().clone(), model.iterations(), nodes) {
                Ok(model) if self.editor.work().held_mean_degree.is_none() => self.resize(model),
                Ok(model) => self.set_model_and_density(model),
                Err(error) => self.toasts.error(error),
            },
            Command::SetMeanDegree(degree) if degree > 0.0 && degree / model.density() <= MAX_NODES as f64 => {
                self.set_model_and_density(model.with_mean_degree(degree))
            }
            Command::SetMeanDegree(degree) => {
                self.toasts.error(format!("No N from 2 to 10¹⁸ gives mean degree {} at this k.", short(degree)))
            }
            Command::SetForm(form) => self.set_model(model.with_measure(model.measure().with_form(form))),
            Command::Remedy(remedy) => self.set_model_and_density(remedy.applied_to(&model)),
            Command::SetModel(model) => self.set_model(model),
            Command::Steer(wanted) => self.steer(wanted),
            Command::Hold(quantity, held_by) => self.hold(quantity, held_by),
            Command::SetSeed(seed) => self.editor.edit(|document| document.work.seed = seed),
            Command::SetView(view) => self.editor.set_view(*view),
            Command::Preset(index) => {
                self.files.dialog = None;
                self.replace_work(Replacement::new(PRESETS[index].clone(), Provenance::Preset));
            }
            Command::SetPanels(panels) => self.panels = panels,
            Command::SetPanelSizes(sizes) => self.preferences.panel_sizes = sizes,
            Command::SetPage(page) => self.preferences.page = page,
            Command::SetKernel(measure) => {
                self.files.dialog = None;
                // At k = 1 the kernel is the link probability itself, which is dense, so N is kept small.
                self.set_model_and_density(
                    model.with_measure(measure).with_iterations(1).with_nodes(model.nodes().min(KERNEL_NODES)),
                );
            }
            Command::BeginLesson(lesson) => self.begin_lesson(lesson),
            Command::Predict(choice) => self.predict(choice),
            Command::DropChallenge => self.editor.edit(|document| document.work.challenge = None),
            Command::AddTarget(goal) => self.add_target(goal),
            Command::AddFamily(family, property) => self.add_family(family, property),
            Command::SetTargets(targets) => self.change_problem(|document| document.work.targets = targets),
            Command::SetFit(settings) => self.change_problem(|document| document.work.fit = settings),
            Command::SetSpeed(speed) => self.fitting.set_speed(speed),
            Command::Replay(frame) => self.fitting.replay(frame),
            Command::ChooseChain(chain) => self.fitting.choose(chain),
            Command::TakeRival(model) => self.keep(self.fitting.proposal(model)),
            Command::Open(path) => self.open(path, Default::default()),
            Command::ReadAgain(options) => {
                if let Some(path) = self.files.preview.as_ref().map(|preview| preview.path.clone()) {
                    self.open(path, options);
                }
            }
            Command::ClosePreview => self.files.preview = None,
            Command::ReturnToLesson(place) => self.return_to_lesson(place),
            Command::Paste(text) => self.paste(&text),
            Command::ExportFigure(exportable, format) => self.export_figure(exportable, format),
            Command::CopyShellLine(what) => {
                self.copy("the command", clipboard::command(what, self.document_on_show(), &self.fitting))
            }
            Command::AskForPath(purpose) => self.ask_for_path(purpose),
            Command::Chosen(purpose, choice) => self.take_choice(purpose, choice),
            Command::Answer(answer) => self.answer(answer),
            Command::SetPageAddress(address) => (self.preferences.page_address, self.files.dialog) = (address, None),
            Command::Refuse(cause) => self.toasts.error(cause),
        }
    }

    /// Whether an action is enabled.
    pub(super) fn can(&self, action: Action) -> bool {
        match action {
            Action::Undo => self.editor.can_undo() || self.fitting.is_under_way() || self.fitting.is_racing(),
            Action::Redo => self.editor.can_redo(),
            Action::Anneal | Action::Step | Action::Rivals | Action::ToggleFit => {
                !self.editor.work().targets.is_empty()
            }
            Action::Stop => self.fitting.is_under_way() || self.fitting.is_racing(),
            Action::KeepBest => self.fitting.best().is_some_and(|best| *best != self.document_on_show().work.model),
            Action::SaveFilm => self.fitting.history().is_some(),
            Action::Unpin => !self.editor.document().view.pinned.is_empty(),
            Action::Reheat => self.fitting.best().is_some(),
            Action::NextStep => self.active_lesson.as_ref().is_some_and(|active_lesson| !active_lesson.is_at_end()),
            Action::PreviousStep => self
                .active_lesson
                .as_ref()
                .is_some_and(|active_lesson| active_lesson.index > 0 || active_lesson.is_asking),
            Action::LeaveLesson | Action::KeepLessonModel => self.active_lesson.is_some(),
            _ => true,
        }
    }

    fn act(&mut self, action: Action) {
        let model = self.document_on_show().work.model.clone();
        match action {
            Action::Open => self.ask_for_path(Purpose::Open),
            Action::OpenByPath => self.ask_for_typed_path(Purpose::Open),
            Action::Save => self.save(None),
            Action::SaveAs => self.ask_for_path(Purpose::Save { then: None }),
            Action::ExportGraph => {
                self.finish_run();
                self.files.dialog = Some(Dialog::ExportGraph);
            }
            Action::Help => self.files.dialog = Some(Dialog::Help),
            Action::About => self.files.dialog = Some(Dialog::About),
            Action::Quit => self.context.send_viewport_cmd(egui::ViewportCommand::Close),
            Action::Undo => {
                // A run is kept first, so that undo takes back just that, and redo brings it again.
                let (was_running, before) = (self.can(Action::Stop), self.editor.work().clone());
                self.finish_run();
                self.fitting.discard();
                if !was_running || *self.editor.work() != before {
                    self.editor.undo();
                }
            }
            Action::Redo => {
                self.fitting.discard();
                self.editor.redo();
            }
            Action::RandomMeasure => {
                let mut generator =
                    random::stream(self.editor.work().seed, Stream::RandomMeasure, self.context.cumulative_pass_nr());
                let measure = Measure::random(model.measure().boxes(), model.measure().form(), &mut generator);
                self.set_model(model.with_measure(measure.with_density(model.measure().density())));
            }
            Action::NextSeed => self.apply(Command::SetSeed(self.editor.work().seed.wrapping_add(1))),
            Action::CopyJson => self.copy("the model as JSON", model_file::model_json(&model)),
            Action::CopyNumPy => self.copy("the measure as NumPy", matrix::as_numpy(model.measure())),
            Action::CopyLatex => self.copy("the measure as LaTeX", matrix::as_latex(model.measure())),
            Action::CopyLink => self.copy_link(),
            Action::PageAddress => self.files.dialog = Some(Dialog::PageAddress),
            Action::Paste => self.host.request_paste(&self.context),
            Action::ToggleFit => self.set_fit_open(!self.is_fit_open()),
            Action::Kernel => self.files.dialog = Some(Dialog::Kernel),
            Action::Presets => self.files.dialog = Some(Dialog::Presets),
            Action::GoToMeasure => {
                self.panels.filling.take_if(|panel| *panel != Panel::Model);
                self.panels.bring_back(Part::Measure);
                views::focus_measure(&self.context);
            }
            Action::Rivals => {
                self.finish_run();
                self.set_fit_open(true);
                if let Err(error) = self.fitting.start_rivals(&self.context, self.editor.document()) {
                    self.toasts.error(error);
                }
            }
            Action::Pin => self.toggle_pin(),
            Action::Unpin => self.editor.set_view(View { pinned: Vec::new(), ..self.editor.document().view.clone() }),
            Action::SaveFilm => self.export_film(),
            Action::Fill(panel) => self.panels.filling = Some(panel).filter(|_| self.panels.filling != Some(panel)),
            Action::NextStep => self.step_forward(),
            Action::PreviousStep => self.step_back(),
            Action::LeaveLesson => self.leave_lesson(),
            Action::KeepLessonModel => self.keep_lesson_model(),
            Action::ResetZoom => {
                let mut view = self.editor.document().view.clone();
                (view.map, view.network, view.landscape.zoom) = (None, NetworkView::default(), None);
                Slot::ALL.into_iter().for_each(|slot| view.plot_mut(slot).zoom = None);
                self.editor.set_view(view);
            }
            Action::Anneal | Action::Step | Action::Reheat => self.go(action),
            Action::Stop => self.finish_run(),
            Action::KeepBest => {
                self.finish_run();
                self.keep(self.fitting.best().and_then(|best| self.fitting.proposal(best.clone())));
            }
            Action::Follow => self.fitting.is_following ^= true,
        }
    }

    fn toggle_pin(&mut self) {
        let Document { work, mut view } = self.document_on_show().clone();
        match view.pinned.iter().position(|pin| pin.model == work.model) {
            Some(index) => drop(view.pinned.remove(index)),
            None if view.pinned.len() == MOST_PINS => {
                return self
                    .toasts
                    .error(format!("The plots hold {MOST_PINS} pinned models at most. Unpin them first."));
            }
            None => view.pinned.push(Pin { name: name_of_fit(&work.targets), ..Pin::of(&work) }),
        }
        self.editor.set_view(view);
    }

    fn copy(&mut self, what: &str, text: String) {
        host::copy(&self.context, text);
        self.toasts.inform(format!("Copied {what}."));
    }

    fn paste(&mut self, text: &str) {
        if link::is_link(text) {
            return self.open_link(Link::parse(text));
        }
        let pasted = if text.trim_start().starts_with('{') {
            model_file::parse(text).map(|loaded| {
                self.toasts.inform_all(loaded.notices);
                self.adopt_model_on_show();
                self.set_model_and_density(loaded.value.work.model);
            })
        } else {
            matrix::parse(text).map(|loaded| self.take_matrix(&loaded.value))
        };
        if let Err(fault) = pasted {
            self.toasts.error(format!("Nothing was pasted: {fault}"));
        }
    }

    pub(super) fn take_matrix(&mut self, rows: &[Vec<f64>]) {
        self.adopt_model_on_show();
        let model = self.editor.work().model.clone();
        match matrix::to_measure(rows, model.measure()) {
            Ok(loaded) => {
                self.toasts.inform_all(loaded.notices);
                self.set_model(model.with_measure(loaded.value));
            }
            Err(error) => self.toasts.error(error),
        }
    }
}
