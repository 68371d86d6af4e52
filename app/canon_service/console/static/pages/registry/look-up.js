// Is this structure in the collection, and what is like it?

import { post } from "../../api.js";
import { h } from "../../ui/dom.js";
import { warnings } from "../../ui/problem.js";
import { firstOf, verdict } from "../../ui/results.js";
import { structureInput } from "../../ui/structure-input.js";
import { task, taskForm } from "../../ui/task.js";
import { count } from "../../words.js";
import { collectionLevel, route } from "./collection.js";
import { gallery } from "./gallery.js";
import { howManySimilar, relatedSections, similarSection } from "./neighbours.js";
import { readIn, understood } from "./understood.js";

const MOST_MATCHES = 48;

export function lookUpView(collection) {
  const input = structureInput("Structure to look up", { onChoice: () => form.requestSubmit() });
  const level = collectionLevel(collection);
  const job = task(async (signal) => {
    const record = await readIn(collection, input, signal);
    const question = { graph: record.graph, level: level.value(), similar: howManySimilar(collection) };
    const answer = await post(route(collection, "lookup"), { ...question, limit: MOST_MATCHES }, signal);
    const { found, matches, match_count } = answer;
    return [
      found
        ? verdict("good", "Seen before", `${count(match_count, "match", "matches")} at level ${question.level}.`)
        : verdict("plain", "Not seen before", `Nothing in ${collection.name} is the same at level ${question.level}.`),
      warnings(record, answer),
      await understood(collection, record, answer.key, question.level, signal),
      found && gallery(collection, matches),
      firstOf(MOST_MATCHES, match_count),
      relatedSections(collection, answer.related),
      similarSection(collection, answer.similar, matches),
    ];
  });
  const form = taskForm(job, "Look up", input.element, level.element);
  return { element: h("div.stack", form, job.element), enter: level.enter };
}
