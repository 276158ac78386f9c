//! Keeps a quick drag in order, and lets a tap stand for a resting pointer.
//!
//! egui gives all the events of a frame to the widget at the pointer's last position. After a slow frame, a drag
//! would go to the cell that the pointer had reached, and not the one that it pressed. And a finger's
//! pointer is gone as soon as it lifts, so nothing could be pointed at on a tablet.

use egui::{Context, Event, RawInput, TouchPhase, Ui};

/// Holds events back until a press, the moves after it and its release each have a frame of their own.
#[derive(Default)]
pub(in crate::app) struct PointerOrder {
    waiting: Vec<Event>,
    /// Whether the pointer still rests where a finger has lifted.
    is_resting: bool,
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
        let has_touch = |events: &[Event], wanted| {
            events.iter().any(|event| matches!(event, Event::Touch { phase, .. } if *phase == wanted))
        };
        if self.is_resting && has_touch(&self.waiting, TouchPhase::Start) {
            // In a frame of its own, or the way from the last tap would count as a drag.
            (input.events, self.is_resting) = (vec![Event::PointerGone], false);
            return;
        }
        if has_touch(&self.waiting, TouchPhase::End) {
            self.waiting.retain(|event| *event != Event::PointerGone);
        }
        input.events = self.waiting.drain(..taken_together(&self.waiting)).collect();
        self.is_resting |= has_touch(&input.events, TouchPhase::End);
    }

    fn on_end_pass(&mut self, ui: &mut Ui) {
        if !self.waiting.is_empty() {
            ui.ctx().request_repaint();
        }
    }
}
