// The built-in examples: a synthetic list for each of three surveys, and a design for it.

import { get } from "./api.js";
import { tick } from "./columns.js";
import { all, byId, make, unfold } from "./dom.js";
import { CONTROLS } from "./fields.js";
import { refreshForm } from "./form.js";
import { sources } from "./sources.js";
import { addTarget, clearTargets } from "./targets.js";
import { addVariable } from "./variables.js";

const POLL = "poll-synthetic.csv";
const REGIONS = ["north", "south", "north", "east", "north", "south", "north", "east", "north", "south"];
const people = () =>
  `person,region\n${Array.from({ length: 5000 }, (_, at) => `${at + 1},${REGIONS[at % 10]}\n`).join("")}`;

// `fields` are by pointer, and `targets` are the arguments of `addTarget`.
export const EXAMPLES = {
  poll: {
    have: "units",
    files: { main: POLL },
    guesses: true,
    fields: { "/variables/0/name": "satisfied", "/domains": ["region"] },
    targets: [["region"]],
  },
  "business survey": {
    have: "units",
    files: { main: "frame-synthetic.csv", history: "last-sample-synthetic.csv" },
    fields: { "/variables": ["exports"], "/cut_by": ["turnover"], "/estimator/ratio": "turnover" },
    targets: [["", "2%"]],
  },
  "household survey": {
    have: "clusters",
    files: { main: "villages-synthetic.csv" },
    guesses: true,
    fields: {
      "/variables/0/name": "vaccinated",
      "/variables/0/icc": "0.05",
      "/domains": ["region"],
      "/clusters/size": "households",
      "/clusters/take": "20",
      "/selection/reserves": "3",
    },
    targets: [["region"]],
  },
};

export const exampleFile = async (name, signal) =>
  Object.assign(new File([name === POLL ? people() : await get(`page/${name}`, signal)], name), { isExample: true });

export function fillIn({ files, guesses, fields, targets }) {
  if (guesses) addVariable("guess");
  refreshForm();
  for (const [pointer, value] of Object.entries({ ...fields, "/selection/seed": "2027" })) {
    const [field] = all(`[data-pointer="${pointer}"]`);
    if (Array.isArray(value)) tick(field, value);
    else field.querySelector(CONTROLS).value = value;
    unfold(field);
  }
  byId("history").open = Boolean(files.history);
  refreshForm();
  clearTargets();
  for (const target of targets) addTarget(...target);
  const link = ({ file }) => make("a", { href: URL.createObjectURL(file), download: file.name }, `Save ${file.name}`);
  byId("example-files").replaceChildren(...Object.keys(files).flatMap((part) => [link(sources[part]), " "]));
}
