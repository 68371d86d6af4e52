// Is this structure in the collection, and what is like it?

import { collectionPath, post } from "../../api.js";
import { h, replace } from "../../ui/dom.js";
import { field, levelSelect } from "../../ui/fields.js";
import { warnings } from "../../ui/problem.js";
import { code, facts, firstOf, verdict } from "../../ui/results.js";
import { structureInput } from "../../ui/structure-input.js";
import { task, taskForm } from "../../ui/task.js";
import { count } from "../../words.js";
import { gallery, howManySimilar, labelsOf, similarSection } from "./gallery.js";

const MOST_MATCHES = 48;

/** A choice among the collection's levels; `enter` brings it up to date. */
export function collectionLevel(collection) {
  const list = levelSelect(collection.levels);
  const enter = () => {
    const chosen = collection.levels.includes(list.value) ? list.value : "exact";
    replace(list, [...levelSelect(collection.levels).options]);
    list.value = chosen;
  };
  return { element: field("Level", list), value: () => list.value, enter };
}

export function lookUpView(collection) {
  const input = structureInput("Structure to look up", { onChoice: () => form.requestSubmit() });
  const level = collectionLevel(collection);
  const job = task(async (signal) => {
    const record = await input.read(signal, labelsOf(collection));
    const question = { graph: record.graph, level: level.value(), similar: howManySimilar(collection) };
    const answer = await post(`${collectionPath(collection.name)}/lookup`, question, signal);
    const { found, matches } = answer;
    return [
      found
        ? verdict("good", "Seen before", `${count(matches.length, "match", "matches")} at level ${question.level}.`)
        : verdict("plain", "Not seen before", `Nothing in ${collection.name} is the same at level ${question.level}.`),
      warnings(record, answer),
      facts([["Key", code(answer.key, "key")]]),
      found && gallery(collection, matches.slice(0, MOST_MATCHES)),
      firstOf(MOST_MATCHES, matches.length),
      similarSection(collection, answer.similar, matches),
    ];
  });
  const form = taskForm(job, "Look up", input.element, level.element);
  return { element: h("div.stack", form, job.element), enter: level.enter };
}
