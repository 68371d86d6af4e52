// The `tree` of the route `search` as a picture. Each fate has a shape of its own as well as a colour.

import { shown } from "../json.js";
import { h, s } from "../ui/dom.js";
import { zoomButton } from "../ui/drawing.js";
import { disclosure } from "../ui/fields.js";
import { table } from "../ui/results.js";
import { clipped, count } from "../words.js";

const [COLUMN, ROW, MARGIN, LEAST_WIDTH] = [42, 66, 28, 640];
const [MOST_UNFOLDED, MOST_DRAWN] = [40, 600];

const CIRCLE = "M-15 0a15 15 0 1 0 30 0a15 15 0 1 0-30 0";
const SQUARE = "M-14-14h28v28h-28z";
const FATES = {
  winner: ["Winning leaf", "M-18 0l9-16h18l9 16-9 16h-18z"],
  path: ["On the way to it", CIRCLE],
  explored: ["Explored", CIRCLE],
  leaf: ["Other leaf", SQUARE],
  worse_leaf: ["Worse leaf", SQUARE],
  invariant: ["Pruned by an invariant", "M0-18l18 18-18 18-18-18z"],
  automorphism: ["Pruned by an automorphism", CIRCLE],
};

function fate(node) {
  if (node.canonical) return node.leaf ? "winner" : "path";
  return node.pruned ?? (node.leaf ? "leaf" : "explored");
}

const vertex = (node) => (node.vertex === null ? "" : shown(node.vertex));

export function searchTree({ nodes, truncated }, tool) {
  const drawn = nodes.length > MOST_UNFOLDED ? folded(nodes) : nodes;
  const fits = drawn.length <= MOST_DRAWN;
  const paper = fits
    ? h("div.paper", { role: "img", "aria-label": "The search tree" }, tree(drawn))
    : h("div.paper.summary", h("strong", "Too large to draw"), h("p", count(nodes.length, "node")));
  const cells = (node) => [node.id, node.parent, vertex(node), node.cells, FATES[fate(node)][0]];
  const folding = drawn.length < nodes.length ? " ×5 stands for five siblings." : "";
  const caption = nodes.length > 1
    ? `Each node names the vertex that was singled out to reach it.${folding}`
    : "Refinement alone settled the order, so there was nothing to search.";
  const part = `These are ${count(nodes.length, "node")} of a larger tree. The winning path is among them.`;
  return [
    h("figure", paper, h("figcaption.row.spread",
      fits && h("span.muted", caption), h("span.row", fits && zoomButton(paper), tool))),
    fits && legend(nodes),
    truncated && h("p.notice.warn", part),
    disclosure("The tree as a table", table("Nodes", ["Node", "Parent", "Vertex", "Cells", "Fate"], nodes, cells)),
  ];
}

/** Childless siblings of one fate become one node, which says how many `copies` it stands for. */
function folded(nodes) {
  const parents = new Set(nodes.map((node) => node.parent));
  const groups = Map.groupBy(nodes, (node) => (parents.has(node.id) ? node.id : `${node.parent} ${fate(node)}`));
  return [...groups.values()].map((group) => ({ ...group[0], copies: group.length }));
}

/** A column for each childless node, and each parent midway above its children. */
function layOut(nodes) {
  const children = Map.groupBy(nodes, (node) => node.parent);
  const points = new Map();
  let columns = 0;
  const place = (node) => {
    const below = (children.get(node.id) ?? []).map(place);
    const x = below.length ? (below[0] + below.at(-1)) / 2 : COLUMN * columns++;
    points.set(node.id, [x, ROW * node.depth]);
    return x;
  };
  children.get(null)?.forEach(place);
  return { points, columns };
}

function tree(nodes) {
  const { points, columns } = layOut(nodes);
  const span = COLUMN * (columns - 1);
  const width = Math.max(LEAST_WIDTH, span + 2 * MARGIN);
  const height = ROW * Math.max(0, ...nodes.map((node) => node.depth)) + 2 * MARGIN;
  const branch = (node) => {
    const [[x0, y0], [x1, y1]] = [points.get(node.parent), points.get(node.id)];
    const middle = (y0 + y1) / 2;
    return s(`path.branch.${fate(node)}`, { d: `M${x0} ${y0}C${x0} ${middle} ${x1} ${middle} ${x1} ${y1}` });
  };
  const mark = (node) =>
    s(`g.node.${fate(node)}`, { transform: `translate(${points.get(node.id)})` },
      s("title", FATES[fate(node)][0]),
      s("path", { d: FATES[fate(node)][1] }),
      s("text", { y: 4.5 }, node.copies > 1 ? `×${node.copies}` : clipped(vertex(node), 3)));
  return s("svg", { viewBox: `${(span - width) / 2} ${-MARGIN} ${width} ${height}` },
    nodes.filter((node) => node.parent !== null).map(branch), nodes.map(mark));
}

function legend(nodes) {
  const met = new Set(nodes.map(fate));
  const entry = ([name, [title, d]]) =>
    h("li",
      s("svg", { viewBox: "-20 -20 40 40", "aria-hidden": "true" }, s(`g.node.${name}`, s("path", { d }))),
      title);
  return h("ul.legend", Object.entries(FATES).filter(([name]) => met.has(name)).map(entry));
}
