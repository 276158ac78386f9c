//! The autosave in the browser's storage. `web/autosave.js` says which tab gets which.

use wasm_bindgen::prelude::*;

use crate::files::{Fault, Loaded};

#[wasm_bindgen(raw_module = "./autosave.js")]
extern "C" {
    type Slot;
    #[wasm_bindgen(constructor, catch)]
    fn new(is_visiting: bool) -> Result<Slot, JsValue>;
    #[wasm_bindgen(method)]
    fn read(this: &Slot) -> Option<String>;
    #[wasm_bindgen(method, catch)]
    fn write(this: &Slot, text: &str) -> Result<(), JsValue>;
    #[wasm_bindgen(method, js_name = downloadDamaged)]
    fn download_damaged(this: &Slot) -> String;
}

pub(in crate::app) struct Autosave {
    slot: Slot,
    outcome: Option<Result<(), String>>,
}

impl Autosave {
    pub(super) fn claim(is_visiting: bool) -> Result<Self, String> {
        let slot = Slot::new(is_visiting).map_err(|_| "the browser lets this page store nothing")?;
        Ok(Self { slot, outcome: None })
    }

    /// `None` if nothing has been saved yet.
    pub fn read<T>(&self, parse: fn(&str) -> Result<Loaded<T>, Fault>) -> Option<Result<Loaded<T>, Fault>> {
        self.slot.read().map(|text| parse(&text))
    }

    /// Moves a damaged autosave out of the way, and returns a sentence on where it went.
    pub fn set_aside(&self) -> String {
        format!("It was downloaded as {}", self.slot.download_damaged())
    }

    /// Workers cannot reach this storage, so the writing is done at once. The outcome comes from [`Self::poll`].
    pub fn begin_write(&mut self, context: &egui::Context, _wakes_window: bool, text: impl FnOnce() -> String) {
        let outcome = self.slot.write(&text()).map_err(|_| "the browser’s storage for this page is full".to_owned());
        if outcome.is_err() {
            context.request_repaint();
        }
        self.outcome = Some(outcome);
    }

    pub fn is_writing(&self) -> bool {
        self.outcome.is_some()
    }

    pub fn poll(&mut self) -> Option<Result<(), String>> {
        self.outcome.take()
    }

    /// For the moment of leaving the page, when there is nobody left to tell of a failure.
    pub fn write_now(&self, text: &str) {
        let _ = self.slot.write(text);
    }
}
