// The buttons that save a run's files.

import { say } from "./activity.js";
import { fileName } from "./command.js";
import { byId, make } from "./dom.js";
import { printReport } from "./report.js";

const FORMATS = { xlsx: "Excel", csv: "CSV", json: "JSON", html: "HTML", zip: "Zip" };
// Long enough for a browser to have begun the download.
const KEEP_ADDRESS_MS = 60_000;

async function save(run, name) {
  const [href, download] = [URL.createObjectURL(await run.files.get(name)()), fileName(run.job, name)];
  make("a", { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_ADDRESS_MS);
  say(`Saved ${download}.`);
}

const button = (text, ariaLabel, onclick) => make("button", { type: "button", ariaLabel, onclick }, text);

function group(run, stem) {
  const title = stem[0].toUpperCase() + stem.slice(1);
  const savers = Object.entries(FORMATS)
    .filter(([ending]) => run.files.has(`${stem}.${ending}`))
    .map(([ending, format]) => button(format, `${title} as ${format}`, () => save(run, `${stem}.${ending}`)));
  const print = stem === "report" ? button("Print", "Print the report", printReport) : "";
  return make("div", { className: "row" }, make("span", {}, title), ...savers, print);
}

export function offerDownloads(run) {
  const stems = new Set([...run.files.keys()].map((name) => name.split(".")[0]));
  byId("downloads").replaceChildren(...[...stems].map((stem) => group(run, stem)));
}
