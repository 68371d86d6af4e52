// What a collection holds more than once.

import { get } from "../../api.js";
import { h } from "../../ui/dom.js";
import { moreButton } from "../../ui/paging.js";
import { firstOf } from "../../ui/results.js";
import { hint, task } from "../../ui/task.js";
import { count } from "../../words.js";
import { collectionLevel, route, viewLink } from "./collection.js";
import { gallery } from "./gallery.js";

const PAGE = 20;
const MOST_MEMBERS = 8;

export function duplicatesView(collection) {
  const level = collectionLevel(collection);
  const job = task(async (signal) => {
    const page = (cursor) => get(route(collection, "duplicates"), { level: level.value(), cursor, limit: PAGE }, signal);
    const { items, next_cursor } = await page();
    if (!items.length) return hint(`Nothing was submitted twice at level ${level.value()}.`);
    const list = h("div.duplicates");
    const add = (groups) => list.append(...groups.map((group) => groupCard(collection, group)));
    add(items);
    return [list, moreButton(next_cursor, page, add)];
  });
  level.list.addEventListener("change", () => (location.hash = viewLink(collection, "duplicates", { level: level.value() })));

  function enter({ options }) {
    level.list.value = options.get("level");
    level.enter();
    job.run();
  }

  return { element: h("div.stack", h("div.filter", level.element), job.element), enter };
}

function groupCard(collection, { key, submissions, structures, structure_count }) {
  const summary = `${count(submissions, "submission")} of ${count(structure_count, "structure")}`;
  return h("section.card.stack",
    h("h3", h("a", { href: viewLink(collection, "search", { q: key }) }, summary)),
    gallery(collection, structures.slice(0, MOST_MEMBERS)),
    firstOf(MOST_MEMBERS, structure_count));
}
