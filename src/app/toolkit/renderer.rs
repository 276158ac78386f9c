//! Whether the window is drawn by the processor, as in most virtual machines and remote desktops.

fn id() -> egui::Id {
    egui::Id::unique("lacks a GPU")
}

/// Also turns fades off, since each of their frames is costly.
pub(in crate::app) fn note_lack_of_gpu(context: &egui::Context) {
    context.data_mut(|data| data.insert_temp(id(), true));
    context.all_styles_mut(|style| style.animation_time = 0.0);
}

pub(in crate::app) fn lacks_gpu(context: &egui::Context) -> bool {
    context.data(|data| data.get_temp(id())).unwrap_or(false)
}
