// Pictures from the route `draw`.

import { post } from "../api.js";
import { sentence, size } from "../words.js";
import { button, h } from "./dom.js";
import { downloadButton } from "./results.js";

const MOST_MARKS = 1000; // more than the server draws
export const ATTENTION = "#ffb8c6";
const LEAST_WIDTH = 320;
const COLOURS = ["#ffd98a", "#a9d6ff", "#b4e6b0", "#ffb8c6", "#d5c4ff", "#9fe5dd", "#ffc29c", "#e3e88f"];

// The one place where text becomes elements. The server escapes it, and the page's policy lets
// no inline script or style run if it ever did not.
const rules = { createHTML: (svg) => svg };
const policy = window.trustedTypes?.createPolicy("drawing", rules) ?? rules;

/** The first few are chosen by eye; the rest go round the hues by the golden angle. */
export function colour(index) {
  if (index < COLOURS.length) return COLOURS[index];
  const channel = (phase) => Math.round(200 - (index % 3) * 8 + 52 * Math.cos(index * 2.4 + phase));
  return `#${[0, 2.094, 4.189].map((phase) => channel(phase).toString(16)).join("")}`;
}

/** Marks that number `ids` from 0, and give each of `groups` a colour. */
export function marks(ids, groups = []) {
  if (ids.length > MOST_MARKS) return {};
  return {
    notes: ids.map((id, place) => [id, String(place)]),
    colours: groups.flatMap((group, index) => group.map((id) => [id, colour(index)])),
  };
}

/** Marks that colour what a level removed. `details` come with its key. */
export const removedMarks = (details) =>
  ({ colours: details?.removed?.flatMap(({ atoms }) => atoms.map((id) => [id, ATTENTION])) });

/** A picture that fails must not cost the answer beside it, so its error is only a `reason`. */
export function draw(request, signal, route = "draw") {
  const width = Math.min(request.width, Math.max(LEAST_WIDTH, innerWidth));
  return post(route, { ...request, width }, signal).catch((error) => ({ reason: error.message }));
}

/** The picture alone, or else a summary. */
export function picture(drawing, description) {
  if (!drawing.svg) {
    return h("div.paper.summary",
      h("strong", drawing.kind ? "Too large to draw" : "No drawing"),
      drawing.kind && h("p", size(drawing)),
      h("p", sentence(drawing.reason)));
  }
  const parsed = new DOMParser().parseFromString(policy.createHTML(drawing.svg), "image/svg+xml");
  return h("div.paper", { role: "img", "aria-label": description }, parsed.documentElement);
}

/** The picture with a caption and its tools. */
export function figure(drawing, description, caption) {
  const paper = picture(drawing, description);
  if (!drawing.svg) return h("figure", paper);
  // Without a size of its own it takes the shape of its content, so a large graph gets more room.
  for (const side of ["width", "height"]) paper.firstChild.removeAttribute(side);
  const file = () => new Blob([drawing.svg], { type: "image/svg+xml" });
  const tools = h("span.row", zoomButton(paper), downloadButton("Save SVG", "drawing.svg", file, ".quiet.small"));
  return h("figure", paper, h("figcaption.row.spread", h("span.muted", caption), tools));
}

/** Switches between fitting `paper` and a size at which its text can be read. */
export function zoomButton(paper) {
  const svg = paper.querySelector("svg");
  const toggle = button("Zoom in", () => {
    const width = Math.max(svg.viewBox.baseVal.width, 1.6 * paper.clientWidth);
    const zoomed = paper.classList.toggle("zoomed");
    svg.style.width = zoomed ? `${width}px` : "";
    paper.tabIndex = zoomed ? 0 : -1;
    paper.scrollLeft = (paper.scrollWidth - paper.clientWidth) / 2;
    if (zoomed) paper.focus(); // so that the arrow keys move it
    toggle.textContent = zoomed ? "Zoom out" : "Zoom in";
  }, ".quiet.small");
  return toggle;
}
