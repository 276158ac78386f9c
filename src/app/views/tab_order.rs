//! Tab goes through the controls in reading order.
//!
//! egui goes in the order of drawing, and the right end of a row is drawn first, from right to left.

use egui::{Context, FocusDirection, Key, LayerId, WidgetRect};

use crate::app::toolkit::theme::{GAP, ROW};

fn share_a_row(a: &WidgetRect, b: &WidgetRect) -> bool {
    (a.rect.center().y - b.rect.center().y).abs() < GAP && a.rect.height().max(b.rect.height()) < 2.0 * ROW
}

/// Call this before any control is drawn, so that a text field sees its new focus in the same frame.
pub(super) fn follow_tab(context: &Context) {
    let (is_pressed, modifiers) = context.input(|input| (input.key_pressed(Key::Tab), input.modifiers));
    if !is_pressed || modifiers.command || modifiers.alt {
        return;
    }
    let (focused, modal) = context.memory(|memory| (memory.focused(), memory.top_modal_layer()));
    let popups = context.memory(|memory| memory.areas().visible_layer_ids());
    let is_reachable = |layer: &LayerId| {
        modal.map_or(*layer == LayerId::background() || popups.contains(layer), |modal| modal == *layer)
    };
    let mut stops: Vec<WidgetRect> = context.viewport(|viewport| {
        let mut layers: Vec<_> = viewport.prev_pass.widgets.layers().filter(|(layer, _)| is_reachable(layer)).collect();
        layers.sort_by_key(|(layer, _)| (layer.order, layer.id.value()));
        let widgets = layers.into_iter().flat_map(|(_, widgets)| widgets);
        widgets.filter(|widget| widget.enabled && widget.sense.is_focusable()).copied().collect()
    });
    // In an open menu the order of drawing is right, and leads from its button into it.
    if stops.is_empty() || egui::Popup::is_any_open(context) {
        return;
    }
    stops.chunk_by_mut(share_a_row).for_each(|row| row.sort_by(|a, b| a.rect.left().total_cmp(&b.rect.left())));
    if modifiers.shift {
        stops.reverse();
    }
    let next = stops.iter().position(|stop| Some(stop.id) == focused).map_or(0, |index| (index + 1) % stops.len());
    context.memory_mut(|memory| {
        memory.move_focus(FocusDirection::None);
        memory.request_focus(stops[next].id);
    });
}
