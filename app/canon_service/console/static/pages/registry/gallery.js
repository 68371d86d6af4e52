// Stored structures as cards with pictures, and one of them in full.

import { collectionPath, get, post } from "../../api.js";
import { shown } from "../../json.js";
import { h, openDialog, replace } from "../../ui/dom.js";
import { draw, figure, picture } from "../../ui/drawing.js";
import { code, facts, table } from "../../ui/results.js";
import { task } from "../../ui/task.js";
import { clipped, count, size } from "../../words.js";

const MOST_SIMILAR = 8;

export const labelsOf = ({ node_labels, edge_labels }) => ({ node_labels, edge_labels });

const title = ({ id, names }, formula) => clipped(names[0] || formula || `Structure ${id}`, 200);

// A card fetches its picture only when it comes into view.
const loaders = new WeakMap();
const watcher = new IntersectionObserver((entries) => {
  for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
    watcher.unobserve(target);
    loaders.get(target)();
  }
}, { rootMargin: "200px" });

async function load(collection, id, width, height, signal) {
  const stored = await get(`${collectionPath(collection.name)}/graphs/${id}`, {}, signal);
  const { graph } = stored.submissions[0];
  return { stored, drawing: await draw({ graph, ...labelsOf(collection), width, height }, signal) };
}

/** `match` has an `id` and `names`, and may have a `similarity`. */
export function structureCard(collection, match) {
  const slot = h("div", { "aria-hidden": "true" }, h("div.paper"));
  const name = h("strong", title(match));
  const others = match.names.length - 1;
  const notes = [`id ${match.id}`, others > 0 && `+${count(others, "name")}`];
  if (match.similarity !== undefined) notes.push(`${Math.round(100 * match.similarity)}% alike`);
  const card = h("button.structure", { type: "button", onclick: () => openStructure(collection, match) },
    slot, name, h("span.muted", notes.filter(Boolean).join(" · ")));
  loaders.set(card, async () => {
    const failed = (error) => ({ drawing: { reason: error.message } });
    const { drawing } = await load(collection, match.id, 240, 180).catch(failed);
    replace(slot, picture(drawing, title(match)));
    name.textContent = title(match, drawing.formula);
  });
  watcher.observe(card);
  return card;
}

export const gallery = (collection, matches) =>
  h("div.gallery", matches.map((match) => structureCard(collection, match)));

/** `similar` comes from a lookup; the structures in `known` are left out of it. */
export function similarSection(collection, similar, known) {
  const others = similar?.filter(({ id }) => !known.some((match) => match.id === id));
  const none = similar
    ? "Nothing else in the collection shares a fragment with it."
    : "Turn on “Find similar structures” in the collection's settings to see them.";
  return h("section.stack.similar",
    h("h3", "Similar structures"),
    others?.length ? gallery(collection, others.slice(0, MOST_SIMILAR)) : h("p.muted", none));
}

/** The `similar` of a lookup, if the collection can answer it. */
export const howManySimilar = (collection) =>
  collection.fragment_radius === null ? undefined : MOST_SIMILAR + 1;

function openStructure(collection, match) {
  const job = task(async (signal) => {
    const { stored, drawing } = await load(collection, match.id, 720, 260, signal);
    const question = { graph: stored.submissions[0].graph, similar: howManySimilar(collection) };
    const found = question.similar && (await post(`${collectionPath(collection.name)}/lookup`, question, signal));
    return [
      figure(drawing, title(match), drawing.kind && size(drawing)),
      facts([
        ["Formula", stored.formula],
        ["SMILES", stored.smiles && code(stored.smiles, "SMILES")],
        ...Object.entries(stored.keys).map(([level, key]) => [`Key, ${level}`, code(key, `${level} key`)]),
      ]),
      h("h3", "Submissions"),
      table("Submissions", ["Name", "Registered", "Metadata"], stored.submissions, submissionCells),
      similarSection(collection, found?.similar, [stored]),
    ];
  });
  openDialog(title(match), job.element);
  job.run();
}

function submissionCells({ name, created_at, metadata }) {
  const fields = Object.entries(metadata ?? {}).map(([field, value]) =>
    h("div", h("span.muted", `${field}: `), clipped(shown(value), 300)));
  return [name, new Date(created_at).toLocaleString(), fields];
}
