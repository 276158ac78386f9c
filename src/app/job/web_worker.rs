//! Runs each job in a web worker. `web/workers.js` is the page's side of this, and `web/jobs.js` the worker's.
//!
//! Page and workers run the same WebAssembly module, so a function has the same index in all of them. The page
//! names a task by the index of [`serve`] for its type, and no list of tasks has to be kept.

use std::marker::PhantomData;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

use super::{SteeredTask, report_failure, wake_window};
use crate::files::storage;
use crate::support::progress::Progress;

#[wasm_bindgen(raw_module = "./workers.js")]
extern "C" {
    type WorkerJob;
    #[wasm_bindgen(constructor)]
    fn new(entry: usize, task: Vec<u8>, on_news: &Closure<dyn Fn(Option<String>)>) -> WorkerJob;
    #[wasm_bindgen(method)]
    fn order(this: &WorkerJob, order: Vec<u8>);
    #[wasm_bindgen(method)]
    fn cancel(this: &WorkerJob);
    #[wasm_bindgen(method)]
    fn take(this: &WorkerJob) -> Option<Vec<u8>>;
    #[wasm_bindgen(method, getter)]
    fn fraction(this: &WorkerJob) -> f64;
    #[wasm_bindgen(method, getter, js_name = hasEnded)]
    fn has_ended(this: &WorkerJob) -> bool;
}

#[wasm_bindgen(raw_module = "./jobs.js")]
extern "C" {
    #[wasm_bindgen(js_name = setFunctionTable)]
    fn set_function_table(table: JsValue);
    #[wasm_bindgen(js_name = takeTask)]
    fn take_task() -> Vec<u8>;
    /// Resolves to whether the job is still wanted.
    #[wasm_bindgen(js_name = waitForOrders)]
    async fn wait_for_orders(milliseconds: f64) -> JsValue;
    #[wasm_bindgen(js_name = takeOrder)]
    fn take_order() -> Option<Vec<u8>>;
    #[wasm_bindgen(js_name = sendResult)]
    fn send_result(result: Vec<u8>);
    #[wasm_bindgen(js_name = sendFraction)]
    fn send_fraction(fraction: f64);
    #[wasm_bindgen(js_name = sendFile)]
    fn send_file(name: &str, content: &[u8]);
    fn finish();
    fn fail(cause: &str);
}

/// What can pass between the window and a job.
pub(in crate::app) trait Portable: Serialize + DeserializeOwned + 'static {}

impl<T: Serialize + DeserializeOwned + 'static> Portable for T {}

/// MessagePack keeps every float, NaN included. Field names go along because model files omit fields.
fn encode(value: &impl Serialize) -> Vec<u8> {
    rmp_serde::to_vec_named(value).expect("memory takes whatever is written to it")
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> T {
    rmp_serde::from_slice(bytes).expect("this same program has encoded it")
}

/// Makes this instance of the module a worker.
pub(in crate::app) fn serve_jobs() {
    std::panic::set_hook(Box::new(|panic| fail(panic.payload_as_str().unwrap_or("no cause is known"))));
    set_function_table(wasm_bindgen::function_table());
}

extern "C" fn serve<T: SteeredTask>() {
    let task: T = decode(&take_task());
    wasm_bindgen_futures::spawn_local(async {
        let outbox = Outbox { progress: Progress::observed(send_fraction), results: PhantomData };
        task.run_steered(&Inbox(PhantomData), &outbox).await;
        finish();
    });
}

/// Where a task receives its orders.
pub(in crate::app) struct Inbox<Order>(PhantomData<Order>);

impl<Order: Portable> Inbox<Order> {
    /// Waits for an order, but no longer than `timeout`, and returns all that have come. `None` means cancelled.
    pub async fn wait(&self, timeout: Duration) -> Option<Vec<Order>> {
        let is_wanted = wait_for_orders(1e3 * timeout.as_secs_f64()).await.is_truthy();
        is_wanted.then(|| std::iter::from_fn(take_order).map(|order| decode(&order)).collect())
    }
}

/// Where a task sends its results.
pub(in crate::app) struct Outbox<T> {
    pub progress: Progress,
    results: PhantomData<T>,
}

impl<T: Portable> Outbox<T> {
    /// Any files that the task has written go first, so that they are downloaded before it is called done.
    pub fn send(&self, result: T) {
        if let Some((name, content)) = storage::take_download() {
            send_file(&name, &content);
        }
        send_result(encode(&result));
    }
}

pub(super) struct Handle<T, Order> {
    job: WorkerJob,
    /// JavaScript may call it for as long as this lives.
    _on_news: Closure<dyn Fn(Option<String>)>,
    messages: PhantomData<(T, Order)>,
}

impl<T: Portable, Order: Portable> Handle<T, Order> {
    pub fn start<S: SteeredTask<Order = Order, Output = T>>(context: &egui::Context, task: S) -> Self {
        let context = context.clone();
        let on_news = Closure::new(move |failure: Option<String>| {
            failure.into_iter().for_each(|cause| report_failure(&context, cause));
            wake_window(&context);
        });
        let job = WorkerJob::new(serve::<S> as *const () as usize, encode(&task), &on_news);
        Self { job, _on_news: on_news, messages: PhantomData }
    }

    pub fn order(&self, order: Order) {
        self.job.order(encode(&order));
    }

    pub fn fraction(&self) -> f64 {
        self.job.fraction()
    }

    pub fn has_ended(&self) -> bool {
        self.job.has_ended()
    }

    pub fn take(&self) -> Option<T> {
        self.job.take().map(|result| decode(&result))
    }
}

impl<T, Order> Drop for Handle<T, Order> {
    fn drop(&mut self) {
        self.job.cancel();
    }
}
