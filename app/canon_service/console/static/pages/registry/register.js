// Adding one structure.

import { collectionPath, get, post } from "../../api.js";
import { h } from "../../ui/dom.js";
import { field } from "../../ui/fields.js";
import { warnings } from "../../ui/problem.js";
import { code, facts, verdict } from "../../ui/results.js";
import { structureInput } from "../../ui/structure-input.js";
import { task, taskForm } from "../../ui/task.js";
import { gallery, labelsOf } from "./gallery.js";

const ONLY_ONE = "only the chosen record was registered: use Upload for all of them";

export function registerView(collection, changed) {
  const input = structureInput("Structure to register");
  const name = h("input", { placeholder: "the record's own, if it has one" });
  const job = task(async (signal) => {
    const path = `${collectionPath(collection.name)}/graphs`;
    const record = await input.read(signal, labelsOf(collection));
    const submission = { graph: record.graph, name: name.value.trim() || record.name, metadata: record.metadata };
    const answer = await post(path, submission, signal);
    changed();
    const stored = await get(`${path}/${answer.id}`, {}, signal);
    return [
      answer.duplicate
        ? verdict("plain", "Already registered", `It is structure ${answer.id}. Each name and its metadata are kept.`)
        : verdict("good", "Registered as new", `It is structure ${answer.id}.`),
      warnings(record, answer, { warnings: record.alone ? [] : [ONLY_ONE] }),
      facts([["Key", code(answer.key, "key")]]),
      gallery(collection, [stored]),
    ];
  });
  const form = taskForm(job, "Register", input.element, field("Name", name));
  return { element: h("div.stack", form, job.element) };
}
