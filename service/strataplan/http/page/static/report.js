// The service's report, in a frame that can run no script.

import { byId, make } from "./dom.js";

let frame = null;
let watcher = null;

export function clearReport() {
  if (frame) URL.revokeObjectURL(frame.src);
  watcher?.disconnect();
  frame = null;
  byId("report").replaceChildren();
}

export async function showReport(content) {
  const src = URL.createObjectURL(new Blob([content], { type: "text/html" }));
  const shown = (frame = make("iframe", { title: "Report", src }));
  // The same origin lets the page measure the report, and modals let it print.
  shown.sandbox = "allow-same-origin allow-modals";
  const loaded = new Promise((resolve) => shown.addEventListener("load", resolve));
  byId("report").replaceChildren(shown);
  await loaded;
  const root = shown.contentDocument.documentElement;
  const fit = () => (shown.style.height = `${root.offsetHeight + 4}px`);
  watcher = new ResizeObserver(() => requestAnimationFrame(fit));
  watcher.observe(root);
  fit();
}

export function printReport() {
  frame.contentWindow.print();
}
