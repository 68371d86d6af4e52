// A collection's structures, a page at a time.

import { collectionPath, get } from "../../api.js";
import { button, h, replace } from "../../ui/dom.js";
import { problem } from "../../ui/problem.js";
import { hint, task } from "../../ui/task.js";
import { gallery, structureCard } from "./gallery.js";

const PAGE = 24;
const KEY = /^[a-z][0-9]+:[0-9a-f]{64}$/;

export function browseView(collection) {
  const filter = h("input", { type: "search", placeholder: "A whole name, or a key", "aria-label": "Name or key" });
  const job = task(async (signal) => {
    const text = filter.value.trim();
    const query = { limit: PAGE, [KEY.test(text) ? "key" : "name"]: text || undefined };
    const page = (cursor) => get(`${collectionPath(collection.name)}/graphs`, { ...query, cursor }, signal);
    const { items, next_cursor } = await page();
    if (!items.length) {
      return hint(text ? "Nothing has that name or key." : "Nothing here yet. Register a structure or upload a file.");
    }
    const cards = gallery(collection, items);
    return [cards, moreButton(collection, cards, page, next_cursor)];
  });
  const onsubmit = (event) => {
    event.preventDefault();
    job.run();
  };
  return {
    element: h("div.stack", h("form.filter", { onsubmit }, filter, h("button", "Find")), job.element),
    enter: job.run,
  };
}

function moreButton(collection, cards, page, cursor) {
  const slot = h("div.stack");
  const more = button("Show more", async () => {
    more.disabled = true;
    try {
      const { items, next_cursor } = await page(cursor);
      const added = items.map((item) => structureCard(collection, item));
      cards.append(...added);
      added[0]?.focus();
      replace(slot, (cursor = next_cursor) && more);
    } catch (error) {
      replace(slot, problem(error), more);
    }
    more.disabled = false;
  });
  replace(slot, cursor && more);
  return slot;
}
