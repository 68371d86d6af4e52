// An answer of the route `tree-cipher`: the renaming, and how each filter shrank the search space.

import { shown } from "../json.js";
import { h } from "../ui/dom.js";
import { card, table } from "../ui/results.js";
import { bigNumber, sentence } from "../words.js";

const DECIDED_BY = {
  shape: "Their shapes decided it.",
  deductions: "The deductions decided it.",
  search: "The exact search settled what the deductions left.",
};

/** `identical` trees need no renaming, although their symmetries may allow one. */
export function cipherCard(answer, identical) {
  const found = identical ? "No renaming is needed." : "A renaming of labels turns A into B.";
  const outcome = answer.equivalent ? found : `No renaming turns A into B. ${sentence(answer.reason)}`;
  return card("Tree cipher",
    h("p", `${outcome} ${DECIDED_BY[answer.decided_by]}`),
    h("div.pair.wrapping",
      !identical && renaming("Cipher", answer.cipher),
      !identical && renaming("Cipher of edge labels", answer.edge_cipher),
      answer.stages.length > 0 && searchSpace(answer)),
  );
}

function renaming(title, pairs) {
  if (!pairs?.length) return null;
  return h("div.stack", h("h3", title), table(title, ["In A", "In B"], pairs, (pair) => pair.map(shown)));
}

function searchSpace({ stages, tree_isomorphisms }) {
  const log = (digits) => Math.log10(Number(digits.slice(0, 15)) + 1) + Math.max(0, digits.length - 15);
  const max = log(stages[0].search_space);
  const cells = ({ name, search_space }) => [
    name,
    bigNumber(search_space),
    h("meter", { value: log(search_space), max, "aria-hidden": "true" }),
  ];
  return h("div.stack",
    h("h3", "Search space"),
    table("Search space", ["Stage", "Mappings left", "Log scale"], stages, cells),
    h("p.muted", `Mappings that keep the shape: ${bigNumber(tree_isomorphisms)}.`));
}
