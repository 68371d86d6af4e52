// What the service made of an input, shown before anything is done with it.

import { post } from "../../api.js";
import { h } from "../../ui/dom.js";
import { figure, removedMarks } from "../../ui/drawing.js";
import { card, code, facts, removedParts } from "../../ui/results.js";
import { size } from "../../words.js";
import { inSchemeOf, keyOptions, labelsOf } from "./collection.js";
import { drawIn } from "./gallery.js";

export const readIn = (collection, input, signal) =>
  input.read(signal, labelsOf(collection), inSchemeOf(collection, "read"));

/** `record` comes from `readIn`. For a molecule it shows what `level` removes, if that is a parent's. */
export async function understood(collection, record, key, level, signal) {
  const asked = { graph: record.graph, level, ...keyOptions(collection) };
  const removes = record.formula && level?.startsWith("parent");
  const { details } = removes ? await post(inSchemeOf(collection, "canonical"), asked, signal) : {};
  const drawing = await drawIn(collection, record.graph, { ...removedMarks(details), width: 640, height: 220 }, signal);
  const caption = details?.removed.length ? `Level ${level} removes the coloured atoms.` : drawing.kind && size(drawing);
  return card(null,
    h("h3", "What was understood"),
    figure(drawing, "What was understood", caption),
    facts([
      ["Read as", [record.format, record.formula].filter(Boolean).join(" · ")],
      ["SMILES", record.smiles && code(record.smiles, "SMILES")],
      ["Removed", removedParts(details)],
      ["Key", code(key, "key")],
    ]));
}
