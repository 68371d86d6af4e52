// The page of one stored structure.

import { get, post, remove } from "../../api.js";
import { button, h } from "../../ui/dom.js";
import { figure } from "../../ui/drawing.js";
import { warnings } from "../../ui/problem.js";
import { card, code, facts, verdict } from "../../ui/results.js";
import { confirmDialog, task } from "../../ui/task.js";
import { count, size } from "../../words.js";
import { route } from "./collection.js";
import { drawIn, title } from "./gallery.js";
import { historyList } from "./history.js";
import { howManySimilar, relatedSections, similarSection } from "./neighbours.js";
import { SUBMISSIONS_PAGE, submissionTable } from "./submissions.js";

export function structureView(collection, changed) {
  let id;
  const job = task(async (signal) => {
    const path = route(collection, `graphs/${id}`);
    const [stored, events] = await Promise.all([
      get(path, { limit: SUBMISSIONS_PAGE }, signal).catch((error) => (error.code === "not_found" ? null : Promise.reject(error))),
      historyList(collection, id, changed, signal),
    ]);
    const history = card("History", events);
    if (!stored) return [verdict("plain", `There is no structure ${id}`, "If it was deleted, its history can undo that."), history];
    const { graph } = stored.submissions[0];
    const unknown = (error) => ({ warnings: [`what is close to it was not found: ${error.message}`], similar: [] });
    const [drawing, close] = await Promise.all([
      drawIn(collection, graph, { width: 720, height: 260 }, signal),
      post(route(collection, "lookup"), { graph, similar: howManySimilar(collection) }, signal).catch(unknown),
    ]);
    const deletion = () => confirmDialog(`Delete structure ${id}?`,
      `Its ${count(stored.submission_count, "submission")} will go with it. The history can undo this.`,
      "Delete", (signal) => remove(path, signal).then(changed));
    return [
      card(null,
        h("div.row.spread", h("h2", title(stored, stored.formula)), button("Delete", deletion, ".small")),
        figure(drawing, title(stored), drawing.kind && size(drawing)),
        identifiers(stored)),
      card("Submissions", submissionTable(collection, stored, changed)),
      warnings(close),
      relatedSections(collection, close.related),
      similarSection(collection, close.similar, [stored]),
      history,
    ];
  });
  const enter = ({ argument }) => {
    id = Number(argument);
    job.run();
  };
  return { element: job.element, enter };
}

const identifiers = (stored) => facts([
  ["Id", stored.id],
  ["Formula", stored.formula],
  ...[["SMILES", stored.smiles], ["InChI", stored.inchi], ["InChIKey", stored.inchikey]]
    .map(([name, text]) => [name, text && code(text, name)]),
  ...Object.entries(stored.keys).map(([level, key]) => [`Key, ${level}`, code(key, `${level} key`)]),
]);
