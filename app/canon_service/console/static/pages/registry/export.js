// The whole collection as a file.

import { getFile } from "../../api.js";
import { h } from "../../ui/dom.js";
import { card } from "../../ui/results.js";
import { fetchButton } from "../../ui/task.js";
import { route } from "./collection.js";

const FORMATS = [
  ["ndjson", "NDJSON", "Everything, with ids, settings and history. Uploading it restores the collection."],
  ["csv", "CSV", "A row for each submission, for spreadsheets."],
  ["sdf", "SDF", "A record for each submission, for chemistry programs. Only for molecules."],
];

export function exportView(collection) {
  const offer = ([format, name, purpose]) => h("div.stack",
    h("p", purpose),
    fetchButton(`Download ${name}`, (signal) => getFile(route(collection, "export"), { format }, signal)));
  return { element: card(null, FORMATS.map(offer)) };
}
