// A web worker: a second instance of the explorer's program, which runs one job after another.

import { initSync } from "./explorer.js";
import { fail, receive, setMemory } from "./jobs.js";

onmessage = ({ data }) => {
  if (data.module) setMemory(initSync({ module: data.module }).memory);
  else receive(data);
};

// A panic has given its cause by now. Running out of memory stops the program without one.
const causeOf = (error) => (error instanceof WebAssembly.RuntimeError ? "the browser has run out of memory" : String(error));
addEventListener("unhandledrejection", (event) => fail(causeOf(event.reason)));
addEventListener("error", (event) => {
  event.preventDefault();
  fail(causeOf(event.error));
});
