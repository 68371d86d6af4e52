// Making a collection, or changing what it indexes.

import { ApiError, collectionPath, get, put } from "../../api.js";
import { h } from "../../ui/dom.js";
import { LEVELS, checkbox, checkboxes, disclosure, field, labelOptions, levelsOf } from "../../ui/fields.js";
import { task, taskForm } from "../../ui/task.js";
import { schemeOf } from "./collection.js";

const FRAGMENT_RADIUS = 1;
const SEARCHES = [["substructure", "Substructures"], ["inchikey", "InChIKeys"], ["similar", "Similar structures"]];
const DEFAULTS = {
  levels: ["exact", "parent"],
  indexes: ["substructure", "inchikey"],
  fragment_radius: FRAGMENT_RADIUS,
};

export const nameInput = (attributes) => h("input", {
  required: true,
  pattern: "[A-Za-z0-9][A-Za-z0-9._\\-]{0,127}",
  title: "Letters, digits, dots, hyphens and underscores.",
  ...attributes,
});

/** Fields that start from `current`. What decides the keys is offered only for a collection made `anew`. */
export function settingsFields(current, { anew }) {
  const others = levelsOf(anew ? 2 : schemeOf(current)).slice(1).map((level) => [level, `${level}: ${LEVELS[level]}`]);
  const levels = checkboxes("Besides exact, look up at these levels", others, current.levels);
  const searched = [...current.indexes, current.fragment_radius !== null && "similar"];
  const searches = checkboxes("Search by (each makes it slower to fill)", SEARCHES, searched);
  const keys = anew ? keyFields(current) : null;
  return {
    element: h("div.stack", levels.element, searches.element, keys?.element),
    value: () => ({
      levels: ["exact", ...levels.value()],
      indexes: searches.value().filter((search) => search !== "similar"),
      fragment_radius: searches.value().includes("similar") ? (current.fragment_radius ?? FRAGMENT_RADIUS) : null,
      ...keys?.value(),
    }),
  };
}

function keyFields({ chiral_flag, salts = [] }) {
  const labels = labelOptions();
  const racemic = checkbox("A molfile whose chiral flag is 0 is a racemate", { checked: chiral_flag === "relative" });
  const own = h("textarea", { rows: 2, spellcheck: "false" }, salts.join("\n"));
  return {
    element: [
      disclosure("Chemistry", racemic.element, field("Further salts and solvents, a SMILES on each line", own)),
      labels.element,
    ],
    value: () => ({
      ...labels.value(),
      chiral_flag: racemic.input.checked ? "relative" : "absolute",
      salts: own.value.match(/\S+/g) ?? [],
    }),
  };
}

/** `collection` is null for a new one. */
export function settingsForm(collection, onSaved) {
  const name = nameInput({ autofocus: true });
  const settings = settingsFields(collection ?? DEFAULTS, { anew: !collection });
  const job = task(async (signal) => {
    if (!collection) await checkUnused(name.value, signal);
    onSaved(await put(collectionPath(collection?.name ?? name.value), settings.value(), signal));
  });
  const form = taskForm(job, collection ? "Save" : "Create", !collection && field("Name", name), settings.element);
  return [form, job.element];
}

/** The route that makes a collection would as readily change one that exists. */
async function checkUnused(name, signal) {
  const { collections } = await get("collections", {}, signal);
  if (collections.some((collection) => collection.name === name)) {
    throw new ApiError({ code: "invalid_input", detail: `there is already a collection called ${name}` });
  }
}
