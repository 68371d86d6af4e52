// The submissions of one structure, and correcting or removing each.

import { ApiError, get, patch, remove } from "../../api.js";
import { parse, shown } from "../../json.js";
import { button, h, openDialog } from "../../ui/dom.js";
import { field } from "../../ui/fields.js";
import { moreButton } from "../../ui/paging.js";
import { tableRow, tableWith } from "../../ui/results.js";
import { structureInput } from "../../ui/structure-input.js";
import { confirmDialog, task, taskForm } from "../../ui/task.js";
import { clipped, time } from "../../words.js";
import { route, structureLink } from "./collection.js";
import { readIn } from "./understood.js";

export const SUBMISSIONS_PAGE = 50;

/** `stored` is the structure with its first page of submissions. */
export function submissionTable(collection, stored, changed) {
  const path = route(collection, `graphs/${stored.id}`);

  function cells(submission) {
    const own = `${path}/submissions/${submission.number}`;
    const last = stored.submission_count === 1 ? " It is the last, so the structure goes with it." : "";
    const removal = () => confirmDialog("Remove this submission?", `The history can undo it.${last}`, "Remove",
      (signal) => remove(own, signal).then(changed));
    const moved = ({ id }) => (id === stored.id ? changed() : (location.hash = structureLink(collection, id)));
    const tools = h("span.row.tools",
      button("Correct", () => correctionDialog(collection, own, submission, moved), ".small"),
      button("Remove", removal, ".small"));
    return [submission.name, time(submission.created_at), metadataLines(submission.metadata), tools];
  }

  const body = h("tbody");
  const add = (submissions) => body.append(...submissions.map((submission) => tableRow(cells(submission))));
  const page = (cursor) => get(path, { cursor, limit: SUBMISSIONS_PAGE })
    .then(({ submissions, next_cursor }) => ({ items: submissions, next_cursor }));
  add(stored.submissions);
  return [tableWith("Submissions", ["Name", "Registered", "Metadata", "Change"], body), moreButton(stored.next_cursor, page, add)];
}

const metadataLines = (metadata) => Object.entries(metadata ?? {}).map(([name, value]) =>
  h("div", h("span.muted", `${name}: `), clipped(shown(value), 300)));

function correctionDialog(collection, path, submission, onSaved) {
  const name = h("input", { value: submission.name ?? "", autofocus: true });
  const metadata = h("textarea", { rows: 4, spellcheck: "false" }, submission.metadata && JSON.stringify(submission.metadata, null, 1));
  const structure = structureInput("Another structure, if this one is wrong");
  const job = task(async (signal) => {
    // Only what was edited is sent: a text box would alter a name that has a line break.
    const correction = {
      ...(edited.has(name) && { name: name.value.trim() || null }),
      ...(edited.has(metadata) && { metadata: parsedMetadata(metadata.value) }),
      ...(!structure.isEmpty() && { graph: (await readIn(collection, structure, signal)).graph }),
    };
    if (Object.keys(correction).length) onSaved(await patch(path, correction, signal));
    dialog.close();
  });
  const form = taskForm(job, "Save", field("Name", name), field("Metadata, as JSON", metadata), structure.element);
  const edited = new Set();
  form.addEventListener("input", (event) => edited.add(event.target));
  const dialog = openDialog("Correct this submission", form, job.element);
}

function parsedMetadata(text) {
  try {
    return text.trim() ? parse(text) : null;
  } catch (error) {
    throw new ApiError({ code: "invalid_input", detail: `the metadata is not JSON: ${error.message}` });
  }
}
