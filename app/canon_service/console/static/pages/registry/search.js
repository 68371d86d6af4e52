// The search box and its results. The address holds the whole search, so it can be shared.

import { h } from "../../ui/dom.js";
import { switchBetween } from "../../ui/fields.js";
import { moreButton } from "../../ui/paging.js";
import { warnings } from "../../ui/problem.js";
import { hint, task } from "../../ui/task.js";
import { viewLink } from "./collection.js";
import { pictures, structureTable } from "./gallery.js";
import { MODES, readings } from "./searches.js";

const LAYOUTS = { pictures, table: structureTable };

export function searchView(collection) {
  // A text area, since a pasted molfile or edge list has to keep its lines.
  const box = h("textarea.search", { rows: 1, "aria-label": "Search for", spellcheck: "false", autocapitalize: "off" });
  const mode = switchBetween("Kind of search", Object.entries(MODES).map(([value, { name }]) => [value, name]), submit);
  const layout = switchBetween("Show as", [["pictures", "Pictures"], ["table", "Table"]], submit);
  const job = task(async (signal) => {
    const text = box.value.includes("\n") ? box.value : box.value.trim();
    const tried = await readings(collection, mode.value(), text, signal);
    const pages = await Promise.all(tried.map(({ page }) => page()));
    const sections = tried.map((reading, place) => results(reading, pages[place])).filter(Boolean);
    const nothing = text ? "Nothing was found." : "Nothing here yet. Register a structure or upload a file.";
    return [warnings(...pages), sections.length ? sections : hint(nothing)];
  });

  function results({ heading, page }, { items, next_cursor }) {
    if (!items.length) return null;
    const list = LAYOUTS[layout.value()](collection);
    list.add(items);
    return h("section.stack", heading && h("h3", heading), list.element, moreButton(next_cursor, page, list.add));
  }

  function submit(event) {
    event?.preventDefault();
    const options = { q: box.value, mode: mode.changed(), layout: layout.changed() };
    const link = viewLink(collection, "search", options);
    if (link === location.hash) job.run();
    else location.hash = link;
  }

  function enter({ options }) {
    box.value = options.get("q") ?? "";
    mode.set(options.get("mode"));
    layout.set(options.get("layout"));
    box.placeholder = MODES[mode.value()].example;
    job.run();
  }

  box.addEventListener("keydown", (event) => event.key === "Enter" && !event.shiftKey && !event.isComposing && submit(event));
  const form = h("form.stack", { role: "search", onsubmit: submit },
    h("div.search-line", box, h("button.primary", "Find")),
    h("div.row.spread", mode.element, layout.element));
  return { element: h("div.stack", form, job.element), enter };
}
