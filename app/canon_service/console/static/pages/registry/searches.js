// What the text in the search box may mean. Text such as "CO" or "12" has several readings, so each
// that applies is tried. A reading has a `heading` and a `page(cursor)` of `{items, next_cursor}`.

import { ApiError, get, post, postFile } from "../../api.js";
import { inSchemeOf, labelsOf, route } from "./collection.js";

const PAGE = 24;
const ID = /^#?([1-9][0-9]{0,14})$/;
const KEY = /^[gm][0-9]+:[0-9a-f]{64}$/i;
const INCHIKEY = /^(InChIKey=)?[A-Z]{14}(-[A-Z]{10}-[A-Z])?$/;
const FIELD_AND_VALUE = /^([^:\n]+): +(.+)$/;

export const MODES = {
  exact: { name: "Exact", readings: exact, example: "A name, id, key, InChIKey, structure, or field: value" },
  substructure: { name: "Substructure", readings: substructure, example: "SMILES, SMARTS or a graph that it contains" },
  similar: { name: "Similar", readings: similar, example: "A structure that it is like" },
};

export function readings(collection, mode, text, signal) {
  if (text) return MODES[mode].readings(collection, text, signal);
  return [{ page: (cursor) => get(route(collection, "graphs"), { limit: PAGE, cursor }, signal) }];
}

/**
 * Resolves to the structure that `text` spells, or to the error that says why it spells none.
 * A word too short to show its format, such as "CO", is tried as SMILES; the heading says so.
 */
async function structureIn(collection, text, signal) {
  const detected = await readAs(undefined, collection, text, signal);
  return detected.graph || /\s/.test(text) ? detected : readAs("smiles", collection, text, signal);
}

async function readAs(format, collection, text, signal) {
  try {
    const query = { ...labelsOf(collection), format, limit: 1 };
    const [record] = (await postFile(inSchemeOf(collection, "read"), query, new Blob([text]), signal)).records;
    return record?.graph ? record : new ApiError(record?.error ?? { code: "invalid_input", detail: "it holds no structure" });
  } catch (error) {
    if (["invalid_input", "unsupported"].includes(error.code)) return error;
    throw error;
  }
}

const finding = (collection, conditions, signal) => (cursor) =>
  post(route(collection, "find"), { ...conditions, limit: PAGE, cursor }, signal);

const lookingUp = (collection, question, signal) => async (cursor) => {
  const answer = await post(route(collection, "lookup"), { ...question, limit: PAGE, cursor }, signal);
  return { ...answer, items: answer.similar ?? answer.matches };
};

const withId = (collection, id, signal) => () =>
  get(route(collection, `graphs/${id}`), { limit: 1 }, signal).then(
    (stored) => ({ items: [stored] }),
    (error) => (error.code === "not_found" ? { items: [] } : Promise.reject(error)));

const named = (collection, text, signal) => async (cursor) => {
  const page = await finding(collection, { text }, signal)(cursor);
  return { ...page, items: page.items.map((item) => ({ ...item, text })) };
};

async function exact(collection, text, signal) {
  if (KEY.test(text)) {
    const key = text.toLowerCase();
    return collection.levels.map((level) => (
      { heading: `With this key at level ${level}`, page: lookingUp(collection, { key, level }, signal) }));
  }
  const [id, pair] = [ID.exec(text), FIELD_AND_VALUE.exec(text)];
  const { graph, format } = await structureIn(collection, text, signal);
  // Fourteen capitals may as well be a name, which a collection without that index can still find.
  const inchikey = INCHIKEY.test(text) && (text.includes("-") || collection.indexes.includes("inchikey"));
  return [
    id && { heading: "With this id", page: withId(collection, id[1], signal) },
    inchikey && { heading: "With this InChIKey", page: finding(collection, { inchikey: text }, signal) },
    graph && { heading: `This structure, read as ${format}`, page: lookingUp(collection, { graph }, signal) },
    pair && { heading: "With this metadata", page: finding(collection, { metadata: { [pair[1]]: pair[2] } }, signal) },
    !text.includes("\n") && { heading: "With this in a name", page: named(collection, text, signal) },
  ].filter(Boolean);
}

async function substructure(collection, text, signal) {
  const record = await structureIn(collection, text, signal);
  if (!record.graph && /\s/.test(text)) throw record; // a SMARTS has no spaces
  const conditions = { substructure: record.graph ?? { format: "smarts", data: text }, include_atoms: true };
  const heading = `Containing this, read as ${record.format ?? "SMARTS"}`;
  return [{ heading, page: finding(collection, conditions, signal) }];
}

async function similar(collection, text, signal) {
  const record = await structureIn(collection, text, signal);
  if (!record.graph) throw record;
  const page = lookingUp(collection, { graph: record.graph, similar: PAGE }, signal);
  return [{ heading: "The most similar first", page: async () => ({ ...(await page()), next_cursor: null }) }];
}
