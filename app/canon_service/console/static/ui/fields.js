// Form controls.

import { h } from "./dom.js";

let fields = 0;

export const LEVELS = {
  exact: "everything counts",
  topology: "labels ignored",
  cipher: "graphs, up to renaming",
  no_stereo: "molecules, stereo ignored",
  tautomer: "molecules, mobile H ignored",
  tautomer_no_stereo: "molecules, mobile H and stereo ignored",
  parent: "molecules, salts removed",
  parent_no_stereo: "molecules, salts and stereo ignored",
};
const NEW_IN_SCHEME_2 = ["tautomer_no_stereo", "parent_no_stereo"];

export const levelsOf = (scheme) =>
  Object.keys(LEVELS).filter((level) => scheme > 1 || !NEW_IN_SCHEME_2.includes(level));

export function field(label, control) {
  control.id = `field-${++fields}`;
  return h("div.field", h("label", { for: control.id }, label), control);
}

/** `options` are `[value, text]` pairs. */
export const select = (options) =>
  h("select", options.map(([value, text]) => h("option", { value }, text)));

export const levelSelect = (levels = Object.keys(LEVELS)) =>
  select(levels.map((level) => [level, `${level}: ${LEVELS[level]}`]));

export function checkbox(label, attributes = {}) {
  const input = h("input", { type: "checkbox", ...attributes });
  return { input, element: h("label.check", input, label) };
}

/** `options` are `[value, text]` pairs, and those in `chosen` start ticked. */
export function checkboxes(legend, options, chosen) {
  const boxes = options.map(([value, text]) =>
    checkbox(text, { value, checked: chosen.includes(value) }));
  return {
    element: h("fieldset", h("legend", legend), boxes.map((box) => box.element)),
    value: () => boxes.filter((box) => box.input.checked).map((box) => box.input.value),
  };
}

/** Radio buttons in a row. The first of `options` is the default, for which `changed()` is null. */
export function switchBetween(label, options, onchange) {
  const name = `field-${++fields}`;
  const inputs = options.map(([value], place) => h("input.unseen", { type: "radio", name, value, checked: !place }));
  const value = () => inputs.find((input) => input.checked).value;
  return {
    element: h("div.switch", { role: "radiogroup", "aria-label": label, onchange },
      options.map(([, text], place) => h("label", inputs[place], text))),
    value,
    changed: () => (inputs[0].checked ? null : value()),
    set: (wanted) => ((inputs.find((input) => input.value === wanted) ?? inputs[0]).checked = true),
  };
}

export const disclosure = (summary, ...content) =>
  h("details", h("summary", summary), h("div.stack", content));

/** The attributes that count as labels. `value()` has only those that were filled in. */
export function labelOptions() {
  const [nodes, edges] = [0, 1].map(() => h("input", { placeholder: "label" }));
  const names = (input) => input.value.match(/[^,\s](?:[^,]*[^,\s])?/g) ?? undefined;
  return {
    element: disclosure(
      "Label attributes",
      h("div.pair", field("node_labels", nodes), field("edge_labels", edges)),
      h("p.muted", "The attributes of vertices and of edges that count, with commas between them."),
    ),
    value: () => ({ node_labels: names(nodes), edge_labels: names(edges) }),
  };
}
