// Adding one structure, in two steps: see what was understood, then store it.

import { get, post } from "../../api.js";
import { button, h } from "../../ui/dom.js";
import { field } from "../../ui/fields.js";
import { warnings } from "../../ui/problem.js";
import { code, facts, verdict } from "../../ui/results.js";
import { structureInput } from "../../ui/structure-input.js";
import { task, taskForm } from "../../ui/task.js";
import { route } from "./collection.js";
import { gallery } from "./gallery.js";
import { relatedSections } from "./neighbours.js";
import { readIn, understood } from "./understood.js";

const ONLY_ONE = "only the chosen record will be registered: use Upload for all of them";

export function registerView(collection, changed) {
  const input = structureInput("Structure to register", { onChoice: () => form.requestSubmit() });
  const name = h("input", { placeholder: "the record's own, if it has one" });
  const job = task(preview);

  async function preview(signal) {
    const record = await readIn(collection, input, signal);
    const answer = await post(route(collection, "lookup"), { graph: record.graph }, signal);
    const parent = collection.levels.find((level) => level.startsWith("parent"));
    const confirm = button("Register", () => job.runWith((signal) => register(record, signal)), ".primary");
    return [
      answer.found
        ? verdict("plain", "Seen before", `Registering adds a submission to structure ${answer.matches[0].id}.`, confirm)
        : verdict("plain", "Not seen before", "Nothing is stored yet. Is the drawing what you meant?", confirm),
      warnings(record, answer, { warnings: record.alone ? [] : [ONLY_ONE] }),
      await understood(collection, record, answer.key, parent, signal),
      answer.found && gallery(collection, answer.matches),
      relatedSections(collection, answer.related),
    ];
  }

  async function register(record, signal) {
    const submission = { graph: record.graph, name: name.value.trim() || record.name, metadata: record.metadata };
    const answer = await post(route(collection, "graphs"), submission, signal);
    changed();
    const stored = await get(route(collection, `graphs/${answer.id}`), { limit: 1 }, signal);
    return [
      answer.duplicate
        ? verdict("plain", "Already registered", `It is structure ${answer.id}. Each name and its metadata are kept.`)
        : verdict("good", "Registered as new", `It is structure ${answer.id}.`),
      warnings(answer),
      facts([["Key", code(answer.key, "key")]]),
      gallery(collection, [stored]),
      relatedSections(collection, answer.related),
    ];
  }

  // A preview of other text than the box now holds must not be there to register.
  input.element.addEventListener("input", job.clear);
  const form = taskForm(job, "Preview", input.element, field("Name", name));
  return { element: h("div.stack", form, job.element) };
}
