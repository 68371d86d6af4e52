// What became of each record of an upload. People count records from 1; the API counts from 0.

import { ApiError } from "../../api.js";
import { csvFile } from "../../csv.js";
import { h } from "../../ui/dom.js";
import { problem, warnings } from "../../ui/problem.js";
import { card, downloadButton, firstOf, table, tiles } from "../../ui/results.js";
import { clipped, number } from "../../words.js";
import { structureCard } from "./gallery.js";

const MOST_GROUPS = 30;
const MOST_MEMBERS = 12;
const COLUMNS = ["record", "name", "status", "id", "key", "duplicate_of", "error", "warnings"];

function status(line) {
  if (line.error) return "failed";
  return (line.duplicate ?? line.duplicate_of !== null) ? "duplicate" : "new";
}

/** `downloads` offer the file itself back. */
export function report(collection, filename, lines, stored, downloads) {
  const records = lines.filter((line) => line.index !== undefined);
  const { new: fresh = [], duplicate = [], failed = [] } = Object.groupBy(records, status);
  const warned = records.filter((line) => line.warnings);
  const last = lines.at(-1);
  const file = () => csvFile([COLUMNS, ...records.map(csvRow)]);
  return [
    !last?.summary && problem(brokenOff(last, stored)),
    h("h2", stored ? filename : `${filename}: nothing was stored`),
    tiles([
      ["Records", number(records.length)],
      ["New", number(fresh.length)],
      ["Duplicates", number(duplicate.length)],
      ["Failed", number(failed.length)],
    ]),
    h("div.row.downloads", downloads, downloadButton("Download the report", `${filename.split(".")[0]}-report.csv`, file, "")),
    last?.summary && warnings(last),
    recordCard("Failed records", "Cause", failed, (line) => line.error.detail),
    duplicate.length > 0 && groupsCard(collection, records),
    recordCard("Records with warnings", "Warnings", warned, (line) => line.warnings.join("; ")),
  ];
}

function brokenOff(last, stored) {
  const cause = last?.index === undefined && last?.error;
  const advice = stored ? " The records below are stored. Upload it again to finish: nothing is doubled." : "";
  const detail = `The file was not finished: ${cause?.detail ?? "the connection was lost"}.${advice}`;
  return new ApiError({ code: cause?.code, detail });
}

function csvRow(line) {
  const first = Number.isInteger(line.duplicate_of) && !line.in_against ? line.duplicate_of + 1 : null;
  const remarks = [line.error?.detail, line.warnings?.join("; ")];
  return [line.index + 1, line.name, status(line), line.id, line.key, first, ...remarks];
}

function recordCard(title, heading, lines, text) {
  const cells = (line) => [line.index + 1, clipped(line.name ?? "", 200), text(line)];
  return lines.length > 0 && card(title, table(title, ["Record", "Name", heading], lines, cells));
}

/** Records that share a key with each other, or with what the collection or the other file held. */
function groupsCard(collection, records) {
  const byKey = Map.groupBy(records.filter((line) => line.key), (line) => line.key);
  const groups = [...byKey.values()].filter((group) => group.length > 1 || status(group[0]) === "duplicate");
  groups.sort((a, b) => b.length - a.length);
  const member = (line) => h("li", h("span.muted", `Record ${line.index + 1} `), clipped(line.name ?? "", 200));
  const entry = (group) => h("li",
    group[0].id && structureCard(collection, { id: group[0].id, names: [group[0].name] }),
    h("ul",
      group[0].duplicate && h("li", h("strong", "Already in the collection")),
      group[0].in_against && h("li", h("strong", `Record ${group[0].duplicate_of + 1} of the other file`)),
      group.slice(0, MOST_MEMBERS).map(member),
      group.length > MOST_MEMBERS && h("li.muted", `and ${number(group.length - MOST_MEMBERS)} more`)));
  return card("Duplicate groups",
    h("ul.groups", groups.slice(0, MOST_GROUPS).map(entry)), firstOf(MOST_GROUPS, groups.length));
}
