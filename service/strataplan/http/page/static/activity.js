// One piece of work at a time: it shows that it is running, and can be cancelled.

import { Refusal } from "./api.js";
import { byId, focusOnNextStep } from "./dom.js";
import { askForKey } from "./key.js";
import { showFaults } from "./messages.js";

let running = null;

export function say(text) {
  byId("status").textContent = text;
}

function showRunning(isRunning) {
  if (!isRunning && document.activeElement === byId("cancel")) focusOnNextStep();
  byId("cancel").hidden = byId("progress").hidden = !isRunning;
  byId("elapsed").textContent = "";
}

function cancel() {
  if (!running) return;
  running.abort();
  running = null;
  showRunning(false);
  say("Cancelled.");
}

/** Run `work(signal)` in place of any other work. It returns what to say at the end. */
export async function perform(work) {
  running?.abort();
  const mine = (running = new AbortController());
  const started = Date.now();
  const clock = setInterval(() => {
    if (running === mine) byId("elapsed").textContent = `${Math.round((Date.now() - started) / 1000)} s`;
  }, 1000);
  showRunning(true);
  try {
    const outcome = await work(mine.signal);
    if (running === mine) say(outcome);
  } catch (error) {
    if (running === mine) explain(error, () => perform(work));
  } finally {
    clearInterval(clock);
    if (running === mine) {
      running = null;
      showRunning(false);
    }
  }
}

function explain(error, again) {
  if (error.code === "unauthorized") {
    say("A key is needed.");
    askForKey(again);
  } else if (error instanceof Refusal) {
    say(`Stopped. See the message${error.faults.length > 1 ? "s" : ""} in red.`);
    showFaults(error.faults);
  } else {
    say("Stopped.");
    showFaults([{ message: `The page failed: ${error.message}` }]);
    reportError(error);
  }
}

byId("cancel").addEventListener("click", cancel);
document.addEventListener("keydown", (event) => event.key === "Escape" && cancel());
