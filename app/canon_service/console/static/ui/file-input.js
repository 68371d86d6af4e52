// Choosing or dropping a file, and saying how to read it.

import { number } from "../words.js";
import { button, h } from "./dom.js";
import { disclosure, field, select } from "./fields.js";

const FORMATS = {
  json: "JSON",
  ndjson: "NDJSON",
  cytoscape: "Cytoscape JSON",
  jgf: "JSON Graph Format",
  graphml: "GraphML",
  gml: "GML",
  dot: "DOT",
  dimacs: "DIMACS",
  graph6: "graph6, sparse6",
  edgelist: "Edge list",
  pajek: "Pajek",
  newick: "Newick",
  smiles: "SMILES",
  csv: "CSV of SMILES",
  sdf: "SDF, molfile",
  "pubchem-xml": "PubChem XML",
};

/** A button that opens a file. One dropped on `zone` goes to `onFile` too. */
export function fileChooser(zone, onFile) {
  const input = h("input", { type: "file", hidden: true });
  input.addEventListener("change", () => {
    if (input.files.length) onFile(input.files[0]);
    input.value = ""; // so that the same file can be chosen again
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    zone.addEventListener(type, (event) => {
      zone.classList.toggle("dropping", type === "dragover");
      if (type === "drop" && event.dataTransfer.files.length) onFile(event.dataTransfer.files[0]);
    });
  }
  return h("span", input, button("Choose a file", () => input.click(), ".small"));
}

export const describeFile = (file) => `${file.name} (${number(Math.ceil(file.size / 1000))} kB)`;

/** `value()` is the query of a route that takes a file. */
export function readingOptions() {
  const controls = {
    format: select([["", "Detect it"], ...Object.entries(FORMATS)]),
    directed: select([["", "As the file says"], ["true", "Directed"], ["false", "Undirected"]]),
    encoding: h("input", { placeholder: "such as cp1252" }),
    smiles_column: h("input", { placeholder: "its header" }),
  };
  const entries = Object.entries(controls);
  return {
    element: disclosure(
      "Format",
      h("div.pair",
        field("Read as", controls.format), field("Edges", controls.directed),
        field("Encoding", controls.encoding), field("SMILES column", controls.smiles_column)),
    ),
    value: () => Object.fromEntries(entries.map(([name, { value }]) => [name, value || undefined])),
    reset: () => entries.forEach(([, control]) => (control.value = "")),
  };
}
