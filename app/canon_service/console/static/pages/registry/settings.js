// Making a collection, or changing what it indexes.

import { ApiError, collectionPath, get, put } from "../../api.js";
import { h } from "../../ui/dom.js";
import { LEVELS, checkbox, checkboxes, field, labelOptions } from "../../ui/fields.js";
import { task, taskForm } from "../../ui/task.js";

const FRAGMENT_RADIUS = 1;

/** `collection` is null for a new one. */
export function settingsForm(collection, onSaved) {
  const name = h("input", {
    required: true,
    autofocus: true,
    pattern: "[A-Za-z0-9][A-Za-z0-9._\\-]{0,127}",
    title: "Letters, digits, dots, hyphens and underscores.",
  });
  const others = Object.entries(LEVELS).slice(1).map(([level, text]) => [level, `${level}: ${text}`]);
  const levels = checkboxes("Besides exact, look up at these levels", others, collection?.levels ?? []);
  const similar = checkbox("Find similar structures (slower to fill)", {
    checked: collection?.fragment_radius !== null,
  });
  const labels = labelOptions();
  const job = task(async (signal) => {
    if (!collection) await checkUnused(name.value, signal);
    const settings = {
      levels: ["exact", ...levels.value()],
      fragment_radius: similar.input.checked ? (collection?.fragment_radius ?? FRAGMENT_RADIUS) : null,
      ...labels.value(),
    };
    onSaved(await put(collectionPath(collection?.name ?? name.value), settings, signal));
  });
  const form = taskForm(job, collection ? "Save" : "Create",
    !collection && field("Name", name), levels.element, similar.element, !collection && labels.element);
  return [form, job.element];
}

/** The route that makes a collection would as readily change one that exists. */
async function checkUnused(name, signal) {
  const { collections } = await get("collections", {}, signal);
  if (collections.some((collection) => collection.name === name)) {
    throw new ApiError({ code: "invalid_input", detail: `there is already a collection called ${name}` });
  }
}
