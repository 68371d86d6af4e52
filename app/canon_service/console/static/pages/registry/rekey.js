// Filling a new collection from this one, after a dry run has shown what would change.

import { ApiError, address, collectionPath, upload } from "../../api.js";
import { button, h, replace } from "../../ui/dom.js";
import { field } from "../../ui/fields.js";
import { warnings } from "../../ui/problem.js";
import { card, table, tiles, verdict } from "../../ui/results.js";
import { task, taskForm } from "../../ui/task.js";
import { count, number } from "../../words.js";
import { structureLink, viewLink } from "./collection.js";
import { nameInput, settingsFields } from "./settings.js";

const PURPOSE = `Rekeying copies every submission into a new collection that uses scheme 2 and these
  settings. Structures keep their ids, and this collection stays as it is.`;

export function rekeyView(collection, changed) {
  const name = nameInput({ value: `${collection.name}-2` });
  const settings = settingsFields(collection, { anew: true });
  const job = task((signal, status) => rekey(name.value, settings.value(), true, signal, status));

  async function rekey(target, chosen, dry_run, signal, status) {
    const lines = await stream(target, { ...chosen, from: collection.name, dry_run }, signal, status);
    const { summary } = lines.at(-1);
    const forReal = (signal, status) => rekey(target, chosen, false, signal, status).finally(changed);
    return [
      dry_run
        ? verdict("plain", "Dry run: nothing was stored", button(`Create ${target}`, () => job.runWith(forReal), ".primary"))
        : verdict("good", "Rekeyed", h("a", { href: viewLink({ name: target }) }, `Open ${target}`)),
      tiles([["Structures", summary.structures], ["Merged", summary.merged], ["Split", summary.split], ["Errors", summary.errors]]
        .map(([what, value]) => [what, number(value)])),
      warnings(lines.at(-1)),
      differences(collection, lines.slice(0, -1)),
    ];
  }

  const form = taskForm(job, "Dry run", h("p", PURPOSE), field("Name of the new collection", name), settings.element);
  form.addEventListener("input", job.clear);
  return { element: h("div.stack", form, job.element) };
}

/** Every line of the answer, the last of which is its summary. */
async function stream(target, request, signal, status) {
  const lines = [];
  const onLines = (batch) => {
    for (const line of batch) lines.push(line);
    replace(status, `${count(lines.length, "structure")} done`);
  };
  await upload(address(`${collectionPath(target)}/rekey`), JSON.stringify(request), { signal, onLines });
  const last = lines.at(-1);
  if (last?.summary) return lines;
  const cause = last?.old_id === undefined && last?.error;
  const detail = `it was not finished: ${cause?.detail ?? "the connection was lost"}. Run it again to go on`;
  throw new ApiError({ code: cause?.code, detail });
}

function differences(collection, lines) {
  const keyed = lines.filter((line) => line.key);
  const sharing = (field) => [...Map.groupBy(keyed, (line) => line[field]).values()].filter((group) => group.length > 1);
  const old = ({ old_id }) => [h("a", { href: structureLink(collection, old_id) }, old_id), " "];
  const listed = (title, headings, items, cells) => items.length > 0 && card(title, table(title, headings, items, cells));
  return [
    listed("Merged", ["Old ids", "New id"], sharing("id"), (group) => [group.map(old), group[0].id]),
    listed("Split", ["Old id", "New ids"], sharing("old_id"), (group) => [old(group[0]), group.map(({ id }) => id).join(" ")]),
    listed("Not copied", ["Old id", "Cause"], lines.filter((line) => line.error), (line) => [old(line), line.error.detail]),
  ];
}
