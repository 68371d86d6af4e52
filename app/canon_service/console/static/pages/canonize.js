// The key, trace, canonical numbers and symmetry of one structure.

import { post } from "../api.js";
import { STRUCTURES } from "../examples.js";
import { shown } from "../json.js";
import { curlDisclosure } from "../ui/curl.js";
import { h } from "../ui/dom.js";
import { draw, figure, marks, removedMarks } from "../ui/drawing.js";
import { disclosure, field, labelOptions, levelSelect } from "../ui/fields.js";
import { warnings } from "../ui/problem.js";
import { card, code, facts, removedParts, table } from "../ui/results.js";
import { exampleButtons, structureInput } from "../ui/structure-input.js";
import { hint, task, taskForm } from "../ui/task.js";
import { bigNumber, count, size } from "../words.js";

const TRACE = "The trace spells the structure out in its canonical order, and the key is its SHA-256.";
const ORBIT = `The group order counts the ways to renumber it that change nothing. An orbit is a set of
  vertices that those can exchange.`;

export function canonizePage() {
  const [level, labels] = [levelSelect(), labelOptions()];
  const run = () => form.requestSubmit();
  const input = structureInput("Structure", { rows: 6, onChoice: run });
  const job = task(async (signal) => {
    const record = await input.read(signal, labels.value());
    return canonize(record, level.value, labels.value(), signal);
  }, hint("Paste a graph, a molecule or a tree, or pick an example."));
  const form = taskForm(job, "Canonize",
    exampleButtons(STRUCTURES, [input], level, run),
    input.element, labels.element, field("Level", level));
  return { element: h("div.split", form, job.element) };
}

async function canonize(record, level, labels, signal) {
  const request = { graph: record.graph, level, ...labels };
  const noGroup = (error) => ({ warnings: [`the symmetries were not found: ${error.message}`] });
  const [form, group] = await Promise.all([
    post("canonical", request, signal),
    post("automorphisms", request, signal).catch(noGroup),
  ]);
  const symmetric = group.orbits?.filter((orbit) => orbit.length > 1);
  const numbered = marks(form.order, symmetric);
  const removed = removedMarks(form.details).colours ?? [];
  const look = { ...numbered, colours: numbered.colours?.concat(removed), width: 720, height: 320 };
  const drawing = await draw({ graph: record.graph, ...labels, ...look }, signal);
  const colouring = symmetric?.length ? " Vertices of one colour are symmetric." : "";
  const caption = `Numbers give the canonical order.${colouring}${removed.length ? " Those without a number were removed." : ""}`;
  return [
    warnings(record, form, group),
    card(record.name,
      figure(drawing, "The structure, with its canonical numbers", caption),
      facts([
        ["Key", code(form.key, "key")],
        ["Trace", [code(form.trace, "trace"), h("p.muted", TRACE)]],
        ["Group order", group.order && groupOrder(group)],
        ["Read as", [record.format, form.formula, drawing.kind && size(drawing)].filter(Boolean).join(" · ")],
        ["SMILES", form.smiles && code(form.smiles, "SMILES")],
        ["Removed", removedParts(form.details)],
      ]),
      curlDisclosure("canonical", request),
      disclosure("Canonical order",
        table("Canonical order", ["Number", "Id in the input"], [...form.order.keys()],
          (place) => [place, shown(form.order[place])])),
    ),
  ];
}

function groupOrder({ order, orbits }) {
  const rounded = bigNumber(order);
  return [
    h("strong", rounded),
    h("span.muted", ` · ${order === "1" ? "no symmetry" : count(orbits.length, "orbit")}`),
    h("p.muted", ORBIT),
    rounded.startsWith("about") && disclosure("Every digit", code(order, "group order")),
  ];
}
