// Finding and making elements. Text only ever becomes a text node.

export const byId = (id) => document.getElementById(id);
export const all = (selector, within = document) => [...within.querySelectorAll(selector)];
export const isShown = (element) => !element.closest("[hidden]");
export const focusOnNextStep = () => (isShown(byId("run")) ? byId("run") : all("[name=have]")[0]).focus();

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export const tableRow = (cells) => make("tr", {}, ...cells.map((cell) => make("td", {}, cell)));

/** Give a list these [value, text] options, and keep its choice if that is among them. */
export function setOptions(select, options) {
  const chosen = select.value;
  select.replaceChildren(...options.map(([value, text]) => new Option(text, value, false, value === chosen)));
}

export function unfold(element) {
  for (let fold = element.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
}

/** Add a template's row to a list. Its button removes it, and hands the focus to `adder`. */
export function addEntry(list, template, adder) {
  const entry = list.appendChild(byId(template).content.firstElementChild.cloneNode(true));
  entry.querySelector("button").addEventListener("click", () => {
    entry.remove();
    adder.focus();
  });
  return entry;
}
