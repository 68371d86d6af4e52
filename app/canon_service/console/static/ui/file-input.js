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
  inchi: "InChI",
  nexus: "NEXUS",
  gexf: "GEXF",
  "matrix-market": "Matrix Market",
  matrix: "Adjacency matrix",
  "edge-index": "edge_index JSON",
};

/** A button that opens a file. One dropped on `zone` goes to `onFile` too. */
export function fileChooser(zone, onFile, label = "Choose a file") {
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
  return h("span", input, button(label, () => input.click(), ".small"));
}

export const describeFile = (file) => `${file.name} (${number(Math.ceil(file.size / 1000))} kB)`;

const column = () => h("input", { placeholder: "its header or number" });

/** `value()` is the query of a route that takes a file. `further` fields are only shown with these. */
export function readingOptions(...further) {
  const controls = [
    ["format", "Read as", select([["", "Detect it"], ...Object.entries(FORMATS)])],
    ["directed", "Edges", select([["", "As the file says"], ["true", "Directed"], ["false", "Undirected"]])],
    ["encoding", "Encoding", h("input", { placeholder: "such as cp1252" })],
    ["header", "Header", select([["", "Detect it"], ["true", "There is one"], ["false", "There is none"]])],
    ["smiles_column", "SMILES column", column()],
    ["name_column", "Name column", column()],
    ["source_column", "Source column", column()],
    ["target_column", "Target column", column()],
    ["graph_column", "Graph column", column()],
    ["sheet", "Sheet", h("input", { placeholder: "its name or number" })],
  ];
  return {
    element: disclosure("Format", h("div.pair", controls.map(([, label, control]) => field(label, control))), further),
    value: () => Object.fromEntries(controls.map(([name, , { value }]) => [name, value || undefined])),
    reset: () => controls.forEach(([, , control]) => (control.value = "")),
  };
}
