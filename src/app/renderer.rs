//! Whether the window is drawn by the processor, as in most virtual machines and remote desktops.

fn id() -> egui::Id {
    egui::Id::unique("lacks a GPU")
}

/// Looks at the renderer once, at the start. Without a GPU, fades are turned off, since each of their frames is dear.
pub(super) fn examine(creation: &eframe::CreationContext) {
    let by_wgpu = creation
        .wgpu_render_state
        .as_ref()
        .map(|state| state.adapter.get_info().device_type == eframe::wgpu::DeviceType::Cpu);
    // OpenGL is the fallback for machines whose graphics are old or absent, so it is taken to be slow.
    if by_wgpu.unwrap_or(creation.gl.is_some()) {
        creation.egui_ctx.data_mut(|data| data.insert_temp(id(), true));
        creation.egui_ctx.all_styles_mut(|style| style.animation_time = 0.0);
    }
}

pub(super) fn lacks_gpu(context: &egui::Context) -> bool {
    context.data(|data| data.get_temp(id())).unwrap_or(false)
}
