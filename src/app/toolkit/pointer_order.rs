//! Keeps a quick drag in order.
//!
//! egui gives all the events of a frame to the widget at the pointer's last position. After a slow frame, a drag
//! would go to the cell that the pointer had reached, and not the one that it pressed.

use egui::{Context, Event, RawInput, Ui};

/// Holds events back until a press, the moves after it and its release each have a frame of their own.
#[derive(Default)]
pub(in crate::app) struct PointerOrder {
    waiting: Vec<Event>,
}

/// How many of the events can go into one frame.
fn taken_together(events: &[Event]) -> usize {
    let (mut has_pressed, mut has_moved) = (false, false);
    for (index, event) in events.iter().enumerate() {
        match event {
            Event::PointerMoved(_) if has_pressed => return index,
            Event::PointerButton { pressed: false, .. } if has_moved && !has_pressed => return index,
            Event::PointerMoved(_) => has_moved = true,
            Event::PointerButton { pressed: true, .. } => has_pressed = true,
            _ => {}
        }
    }
    events.len()
}

impl egui::Plugin for PointerOrder {
    fn debug_name(&self) -> &'static str {
        "pointer order"
    }

    fn input_hook(&mut self, _context: &Context, input: &mut RawInput) {
        self.waiting.append(&mut input.events);
        input.events = self.waiting.drain(..taken_together(&self.waiting)).collect();
    }

    fn on_end_pass(&mut self, ui: &mut Ui) {
        if !self.waiting.is_empty() {
            ui.ctx().request_repaint();
        }
    }
}
