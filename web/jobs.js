// A worker's side of its job. Its callers are src/app/job/web_worker.rs and src/files/storage/browser.rs.

const FRACTION_MILLISECONDS = 50;

let functions, memory, job;
/** Ends the present wait for orders, if there is one. */
let wake = () => {};
let ticks;

export function setFunctionTable(table) {
  functions = table;
}

export function setMemory(instanceMemory) {
  memory = instanceMemory;
}

export function receive({ entry, task, files, order, isCancelled }) {
  if (entry !== undefined) {
    job = { task, files, orders: [], isCancelled: false, lastFraction: 0 };
    functions.get(entry)();
  } else if (job) {
    if (order) job.orders.push(order);
    job.isCancelled ||= isCancelled === true;
    wake();
  }
}

export const takeTask = () => job.task;
export const takeOrder = () => job.orders.shift();

/** Always lets messages in, even with no time to wait. Resolves to whether the job is still wanted. */
export async function waitForOrders(milliseconds) {
  let timer;
  await new Promise((resolve) => {
    wake = resolve;
    if (milliseconds > 0 && job.orders.length === 0 && !job.isCancelled) {
      timer = setTimeout(resolve, Math.ceil(milliseconds));
    } else {
      // A timer of 0 would wait 4 ms, and a message to ourselves does not.
      ticks ??= new MessageChannel();
      ticks.port1.onmessage = resolve;
      ticks.port2.postMessage(null);
    }
  });
  clearTimeout(timer);
  return !job.isCancelled;
}

export function sendResult(result) {
  postMessage({ result }, [result.buffer]);
}

export function sendFraction(fraction) {
  if (performance.now() - job.lastFraction < FRACTION_MILLISECONDS) return;
  job.lastFraction = performance.now();
  postMessage({ fraction });
}

export function sendFile(name, content) {
  postMessage({ file: { name, blob: new Blob([content], { type: "application/octet-stream" }) } });
}

export function finish() {
  job = undefined;
  postMessage({ memory: memory.buffer.byteLength });
}

export function fail(failure) {
  postMessage({ failure });
}

export const sizeOfFile = (name) => job.files.get(name)?.size;

/** Fills `buffer` from the byte `start` on, and returns how many bytes there were. */
export function readFile(name, start, buffer) {
  const bytes = new FileReaderSync().readAsArrayBuffer(job.files.get(name).slice(start, start + buffer.length));
  buffer.set(new Uint8Array(bytes));
  return bytes.byteLength;
}
