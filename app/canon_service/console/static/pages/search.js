// The tree that a strategy explores.

import { post } from "../api.js";
import { SEARCHES } from "../examples.js";
import { shown } from "../json.js";
import { curlDisclosure } from "../ui/curl.js";
import { h } from "../ui/dom.js";
import { draw, figure } from "../ui/drawing.js";
import { checkboxes, field, labelOptions, levelSelect, select } from "../ui/fields.js";
import { warnings } from "../ui/problem.js";
import { card, downloadButton, tiles } from "../ui/results.js";
import { exampleButtons, structureInput } from "../ui/structure-input.js";
import { hint, task, taskForm } from "../ui/task.js";
import { number } from "../words.js";
import { searchTree } from "./search-tree.js";

const CHOICES = {
  traversal: ["Traversal", {
    bfs_exp_m: "breadth first, limited memory",
    bfs_exp: "breadth first",
    dfs: "depth first",
  }],
  target_cell: ["Target cell", { flm: "first largest, most joined", fl: "first largest", f: "first" }],
  pruning: ["Pruning by automorphisms", { basic: "those found so far", schreier: "whole stabilisers" }],
};
const SETS = {
  invariants: ["Invariants", { t: "refinement trace", q: "quotient graph", pl: "partial leaf" }],
  implicit: ["Implicit automorphisms", { size_2: "cells of two", degree_1: "vertices of degree 1" }],
};
const STATISTICS = {
  nodes: "Nodes refined",
  leaves: "Leaves",
  depth: "Depth",
  automorphisms: "Automorphisms found",
  pruned_by_invariant: "Pruned by invariant",
  pruned_by_automorphism: "Pruned by automorphism",
};

export function searchPage() {
  const [level, labels, strategy] = [levelSelect(), labelOptions(), strategyFields()];
  const run = () => form.requestSubmit();
  const input = structureInput("Structure", { onChoice: run });
  const job = task(async (signal) => {
    const record = await input.read(signal, labels.value());
    const options = { level: level.value, strategy: strategy.value(), include_tree: true };
    return search(record, labels.value(), options, signal);
  }, hint("Give a structure with some symmetry, or pick an example."));
  const form = taskForm(job, "Search",
    exampleButtons(SEARCHES, [input], level, run),
    input.element, labels.element, field("Level", level), strategy.element);
  // Once there is a tree, it follows the strategy.
  form.addEventListener("submit", () => strategy.element.addEventListener("change", job.run), { once: true });
  return { element: h("div.split", form, job.element) };
}

function strategyFields() {
  const options = (meanings) => Object.entries(meanings).map(([value, text]) => [value, `${value}: ${text}`]);
  const one = ([title, meanings]) => {
    const list = select(options(meanings));
    return { element: field(title, list), value: () => list.value };
  };
  const some = ([title, meanings]) => checkboxes(title, options(meanings), Object.keys(meanings));
  const controls = [
    ...Object.entries(CHOICES).map(([name, choice]) => [name, one(choice)]),
    ...Object.entries(SETS).map(([name, set]) => [name, some(set)]),
  ];
  return {
    element: h("div.stack", controls.map(([, control]) => control.element)),
    value: () => Object.fromEntries(controls.map(([name, control]) => [name, control.value()])),
  };
}

async function search(record, labels, options, signal) {
  const request = { graph: record.graph, ...labels, ...options };
  const answer = await post("search", request, signal);
  const notes = answer.order.slice(0, 1000).map((id) => [id, shown(id).slice(0, 12).toWellFormed()]);
  const drawing = await draw({ graph: record.graph, ...labels, notes, width: 720, height: 300 }, signal);
  return [
    warnings(record, answer),
    tiles(Object.entries(STATISTICS).map(([name, title]) => [title, number(answer.stats[name])])),
    card("Explored tree",
      searchTree(answer.tree, downloadButton("Save DOT", "search.dot", () => new Blob([answer.dot]), ".quiet.small")),
      curlDisclosure("search", request)),
    card("Structure", figure(drawing, "The structure", "Vertices carry their ids, as in the tree.")),
  ];
}
