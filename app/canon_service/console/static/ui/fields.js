// Form controls.

import { h } from "./dom.js";

let fields = 0;

export const LEVELS = {
  exact: "everything counts",
  topology: "labels ignored",
  cipher: "graphs, up to renaming",
  no_stereo: "molecules, stereo ignored",
  parent: "molecules, salts removed",
  tautomer: "molecules, mobile H ignored",
};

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
