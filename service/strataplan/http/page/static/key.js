// The access key, asked for only when the service wants one, and held only in memory.

import { Refusal, useKey } from "./api.js";
import { byId, focusOnNextStep } from "./dom.js";
import { clearMessages, showFaults } from "./messages.js";
import { loadMethods } from "./methods.js";

const form = byId("key-form");
let waiting = null;

/** `then` is the work to take up again once a key is accepted. */
export function askForKey(then = null) {
  waiting = then;
  form.hidden = false;
  byId("key").focus();
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  clearMessages(form);
  const key = byId("key").value.trim();
  // A header cannot carry other characters.
  useKey(/^[ -~]*$/.test(key) ? key : "");
  try {
    await loadMethods();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const message = error.code === "unauthorized" ? "The service does not know this key." : error.message;
    showFaults([{ pointer: "/key", message }]);
    return;
  }
  form.reset();
  form.hidden = true;
  focusOnNextStep();
  waiting?.();
});
