// Who changed what, the newest first, and undoing it.

import { get, post } from "../../api.js";
import { shown } from "../../json.js";
import { button, h, replace } from "../../ui/dom.js";
import { moreButton } from "../../ui/paging.js";
import { problem } from "../../ui/problem.js";
import { hint, task } from "../../ui/task.js";
import { clipped, count, time } from "../../words.js";
import { route, structureLink } from "./collection.js";

const PAGE = 25;
const ACTIONS = {
  register: "Registered",
  import: "Imported",
  rekey: "Rekeyed",
  correct: "Corrected",
  remove: "Removed a submission",
  delete: "Deleted",
  erase: "Erased for good",
  undo: "Undid",
  configure: "Changed the settings",
};

export function historyView(collection, changed) {
  const job = task((signal) => historyList(collection, undefined, changed, signal));
  return { element: job.element, enter: job.run };
}

/** The events of the structure `id`, or of the whole collection. */
export async function historyList(collection, id, changed, signal) {
  const page = (cursor) => get(route(collection, "history"), { id, cursor, limit: PAGE }, signal);
  const { items, next_cursor } = await page();
  if (!items.length) return hint("No change has been recorded.");
  const list = h("ol.history", { "aria-label": "History" });
  const add = (events) => list.append(...events.map((event) => entry(collection, event, changed)));
  add(items);
  return [list, moreButton(next_cursor, page, add)];
}

function entry(collection, event, changed) {
  const failure = h("div.remarks");
  const undo = () =>
    post(route(collection, `history/${event.event}/undo`), {}).then(changed, (error) => replace(failure, problem(error)));
  const notes = [`event ${event.event}`, time(event.at), event.by && `by ${event.by}`,
    event.undone_by && `undone by event ${event.undone_by}`];
  return h("li",
    h("div.row.spread",
      h("div",
        h("strong", ACTIONS[event.action] ?? event.action), " ", subject(collection, event),
        changes(collection, event).map((change) => h("div", change)),
        h("div.muted", notes.filter(Boolean).join(" · "))),
      event.undoable && button("Undo", undo, ".small")),
    failure);
}

const linkTo = (collection, id) => h("a", { href: structureLink(collection, id) }, `structure ${id}`);
const quoted = (value) => (value === null || value === undefined ? "nothing" : `“${clipped(shown(value), 200)}”`);

function subject(collection, { id, name, undoes, submissions }) {
  const parts = [undoes && `event ${undoes}`, id && linkTo(collection, id), name && quoted(name),
    submissions !== undefined && count(submissions, "submission")];
  return parts.filter(Boolean).map((part, place) => [place > 0 && ", ", part]);
}

function changes(collection, { before, after }) {
  if (!before || !after) return [];
  const differ = (field) => JSON.stringify(before[field]) !== JSON.stringify(after[field]);
  return [
    differ("id") && ["From ", linkTo(collection, before.id), " to ", linkTo(collection, after.id)],
    !differ("id") && differ("graph") && "The drawing, which keeps its key",
    differ("name") && `The name, from ${quoted(before.name)} to ${quoted(after.name)}`,
    differ("metadata") && `The metadata, from ${quoted(before.metadata)} to ${quoted(after.metadata)}`,
  ].filter(Boolean);
}
