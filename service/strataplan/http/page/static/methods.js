// The method for a table of strata.

import { get, parsed } from "./api.js";
import { byId, setOptions } from "./dom.js";

let methods = [];

export async function loadMethods() {
  // The page has no field for the rules of groups.
  methods = (await parsed(await get("v1/methods"))).methods.filter((one) => !one.parameters.includes("groups"));
}

export const chosenMethod = () => methods.find((method) => method.name === byId("method").value);

export function offerMethods(goal, hasTargets) {
  const fits = (one) => one.targets.includes(goal) && (goal === "precision" || one.needs_precision === hasTargets);
  setOptions(byId("method"), [["", "The best for this goal"], ...methods.filter(fits).map(({ name }) => [name, name])]);
  const about = chosenMethod()?.optimises.replaceAll("`", "");
  byId("method-about").textContent = about ? `What it optimises. ${about}` : "";
}

export function bestMethod(goal, hasTargets, variableCount) {
  if (hasTargets) return goal === "precision" ? "bethel" : "minimax";
  if (variableCount === 0) return "proportional";
  if (variableCount === 1) return goal === "budget" ? "optimum" : "neyman";
  return "extended-neyman";
}
