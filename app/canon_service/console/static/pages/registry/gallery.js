// Stored structures, as cards with pictures or as the rows of a table. Each leads to its page.

import { get } from "../../api.js";
import { shown } from "../../json.js";
import { h, replace } from "../../ui/dom.js";
import { colour, draw, picture } from "../../ui/drawing.js";
import { clipped, count } from "../../words.js";
import { inSchemeOf, labelsOf, route, structureLink } from "./collection.js";

const MOST_NAMES = 5;

export const title = ({ id, names }, formula) => clipped(names[0] || formula || `Structure ${id}`, 200);

// An entry fetches its structure and picture only when it comes into view.
const loaders = new WeakMap();
const watcher = new IntersectionObserver((entries) => {
  for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
    watcher.unobserve(target);
    loaders.get(target)();
  }
}, { rootMargin: "200px" });

/** `show(drawing, stored)` is called with what could be fetched. A match's `atoms` are coloured. */
function loadWhenSeen(element, collection, match, show) {
  loaders.set(element, async () => {
    try {
      const stored = await get(route(collection, `graphs/${match.id}`), { limit: 1 });
      const colours = match.atoms?.map((id) => [id, colour(0)]);
      show(await drawIn(collection, stored.submissions[0].graph, { colours, width: 240, height: 180 }), stored);
    } catch (error) {
      show({ reason: error.message });
    }
  });
  watcher.observe(element);
  return element;
}

export const drawIn = (collection, graph, look, signal) =>
  draw({ graph, ...labelsOf(collection), ...look }, signal, inSchemeOf(collection, "draw"));

/** `name`, with the part that is `text` in any letter case marked. */
function marked(name, text) {
  const pattern = text && new RegExp(text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&"), "iu");
  const found = pattern && pattern.exec(name);
  if (!found) return name;
  return [name.slice(0, found.index), h("mark", found[0]), name.slice(found.index + found[0].length)];
}

/** The names, with any that holds the match's `text` first. */
function namesOf({ names, text }) {
  const holds = (name) => Array.isArray(marked(name, text));
  return names.toSorted((a, b) => holds(b) - holds(a));
}

function remarks(match, namesShown) {
  const others = (match.name_count ?? match.names.length) - namesShown;
  const alike = match.similarity !== undefined && `${Math.round(100 * match.similarity)}% alike`;
  return [alike, `id ${match.id}`, others > 0 && `+${count(others, "name")}`].filter(Boolean).join(" · ");
}

/** `match` has an `id` and `names`, and may have a `similarity`, and `atoms` or `text` to mark. */
export function structureCard(collection, match) {
  const slot = h("div", { "aria-hidden": "true" }, h("div.paper"));
  const heading = (formula) => marked(title({ id: match.id, names: namesOf(match) }, formula), match.text);
  const name = h("strong", heading());
  const card = h("a.structure", { href: structureLink(collection, match.id) },
    slot, name, h("span.muted", remarks(match, 1)));
  return loadWhenSeen(card, collection, match, (drawing) => {
    replace(slot, picture(drawing, title(match)));
    replace(name, heading(drawing.formula));
  });
}

export const gallery = (collection, matches) =>
  h("div.gallery", matches.map((match) => structureCard(collection, match)));

/** `add(matches)` puts more into `element`. */
export function pictures(collection) {
  const element = gallery(collection, []);
  return { element, add: (matches) => element.append(...gallery(collection, matches).children) };
}

/** As `pictures`. It gains a column for each metadata field of a first submission. */
export function structureTable(collection) {
  const head = h("tr", ["Structure", "Names", "Formula"].map((heading) => h("th", heading)));
  const [body, columns] = [h("tbody"), new Map()];

  function cellOf(row, field) {
    if (!columns.has(field)) {
      columns.set(field, head.cells.length);
      head.append(h("th", clipped(field, 60)));
      for (const other of body.rows) other.insertCell();
    }
    return row.cells[columns.get(field)];
  }

  function rowOf(match) {
    const [slot, formula] = [h("td.thumbnail", h("div.paper")), h("td")];
    const names = namesOf(match).slice(0, MOST_NAMES).map((name) => h("div", marked(clipped(name, 200), match.text)));
    const link = h("a", { href: structureLink(collection, match.id) }, remarks(match, MOST_NAMES));
    const row = h("tr", slot, h("td", names, link), formula, [...columns].map(() => h("td")));
    return loadWhenSeen(row, collection, match, (drawing, stored) => {
      replace(slot, picture(drawing, title(match)));
      replace(formula, stored?.formula);
      for (const [field, value] of Object.entries(stored?.submissions[0].metadata ?? {})) {
        replace(cellOf(row, field), clipped(shown(value), 300));
      }
    });
  }

  const region = { tabindex: 0, role: "region", "aria-label": "Structures" };
  return {
    element: h("div.scroll.structures", region, h("table", h("thead", head), body)),
    add: (matches) => body.append(...matches.map(rowOf)),
  };
}
