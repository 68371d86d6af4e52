// Shows the page that the address names: #canonize, #registry/NAME/search?q=TEXT and so on.

import { canonizePage } from "./pages/canonize.js";
import { comparePage } from "./pages/compare.js";
import { registryPage } from "./pages/registry/page.js";
import { searchPage } from "./pages/search.js";
import { askForKey } from "./ui/api-key.js";
import { h } from "./ui/dom.js";
import { problem } from "./ui/problem.js";

const PAGES = [
  ["canonize", "Canonize", "One key for a structure, however it is numbered.", canonizePage],
  ["compare", "Compare", "Are two graphs, molecules or trees the same?", comparePage],
  ["registry", "Registry", "Have we seen this before?", registryPage],
  ["search", "Search tree", "See how a strategy finds the canonical order.", searchPage],
];

/** Pages are kept while hidden, so that what was typed and found is still there on return. */
function addPage([name, title, purpose, build]) {
  const { element, enter } = build();
  const heading = h("div.heading", h("h1", title), h("p.muted", purpose));
  const section = h("section", { id: `${name}-page` }, heading, element);
  const link = h("a", { href: `#${name}` }, title);
  document.querySelector("main").append(section);
  document.querySelector("#pages").append(link);
  return { name, title, section, link, enter };
}

function show(pages) {
  const [, path, query] = /^#?([^?]*)(.*)/.exec(location.hash);
  const [name, ...rest] = path.split("/");
  const current = pages.find((page) => page.name === name) ?? pages[0];
  for (const page of pages) {
    page.section.hidden = page !== current;
    page.link.ariaCurrent = page === current ? "page" : null;
  }
  document.title = `${current.title} · Canon Index`;
  current.enter?.(rest, new URLSearchParams(query));
}

function start() {
  const pages = PAGES.map(addPage);
  show(pages);
  addEventListener("hashchange", () => show(pages));
  addEventListener("api-key", () => show(pages));
  document.querySelector("#api-key").addEventListener("click", () => askForKey());
  // A file dropped beside its target would otherwise replace the console.
  for (const type of ["dragover", "drop"]) {
    addEventListener(type, (event) => {
      if (event.dataTransfer.types.includes("Files")) event.preventDefault();
    });
  }
}

if (JSON.rawJSON) {
  start();
} else {
  const cause = "This browser would round large numbers, and so give wrong keys. Use a newer one.";
  document.querySelector("main").append(problem(new Error(cause)));
}
