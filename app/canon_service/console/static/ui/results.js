// The parts that answers are made of.

import { clipped, number } from "../words.js";
import { button, h } from "./dom.js";

const MOST_CHARACTERS = 3000;
const MOST_ROWS = 300;

export const card = (title, ...content) => h("section.card.stack", title && h("h2", title), content);

/** `tone` is "good" or "plain". */
export const verdict = (tone, heading, ...lines) =>
  h(`div.notice.verdict.${tone}`, h("h2", heading), lines.map((line) => line && h("p", line)));

/** `[name, value]` pairs; those without a value are left out. */
export function facts(pairs, style = "facts") {
  const given = pairs.filter(([, value]) => value || value === 0);
  return h(`dl.${style}`, given.map(([name, value]) => h("div", h("dt", name), h("dd", value))));
}

export const tiles = (pairs) => facts(pairs, "tiles");

/** Text for machines, with a button that copies all of it however little is shown. */
export function code(text, name) {
  const copy = button("Copy", () => copyText(text, copy), ".small");
  copy.ariaLabel = `Copy the ${name}`;
  return h("div.code", h("code", { tabindex: text.length > 300 && 0 }, clipped(text, MOST_CHARACTERS)), copy);
}

async function copyText(text, source) {
  if (navigator.clipboard) {
    await navigator.clipboard.writeText(text);
  } else {
    // A page that came over plain HTTP from another machine has only the older way.
    const area = h("textarea.unseen", text);
    source.after(area);
    area.select();
    document.execCommand("copy");
    area.remove();
    source.focus();
  }
  source.textContent = "Copied";
  setTimeout(() => (source.textContent = "Copy"), 1500);
}

export const tableRow = (values, tag = "td") => h("tr", values.map((value) => h(tag, [value])));

export const tableWith = (name, headings, body) =>
  h("div.scroll", { tabindex: 0, role: "region", "aria-label": name },
    h("table", h("thead", tableRow(headings, "th")), body));

/** `cells(item)` gives a row. A long list is cut short, and says so. */
export function table(name, headings, items, cells = (item) => item) {
  const rows = items.slice(0, MOST_ROWS).map((item) => tableRow(cells(item)));
  return [tableWith(name, headings, h("tbody", rows)), firstOf(MOST_ROWS, items.length)];
}

/** What a level removed, in words. `details` come with its key. */
export const removedParts = (details) =>
  details?.removed?.map(({ name, formula }) => `${name} (${formula})`).join(", ");

export const firstOf = (shown, total) =>
  total > shown && h("p.muted", `The first ${shown} of ${number(total)} are shown.`);

export function save(blob, filename) {
  const href = URL.createObjectURL(blob);
  h("a", { href, download: filename }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** `file()` makes the Blob when it is wanted. */
export const downloadButton = (label, filename, file, style = ".small") =>
  button(label, () => save(file(), filename), style);
