// The collections, and the views of one of them.

import { get } from "../../api.js";
import { button, h, openDialog, replace } from "../../ui/dom.js";
import { problem, warnings } from "../../ui/problem.js";
import { hint } from "../../ui/task.js";
import { count, number } from "../../words.js";
import { schemeOf, viewLink } from "./collection.js";
import { duplicatesView } from "./duplicates.js";
import { exportView } from "./export.js";
import { historyView } from "./history.js";
import { lookUpView } from "./look-up.js";
import { registerView } from "./register.js";
import { rekeyView } from "./rekey.js";
import { searchView } from "./search.js";
import { settingsForm } from "./settings.js";
import { structureView } from "./structure.js";
import { uploadView } from "./upload.js";

// The name in the address, the tab if it has one, and what builds it.
const VIEWS = [
  ["search", "Search", searchView],
  ["structure", null, structureView],
  ["look-up", "Look up", lookUpView],
  ["register", "Register", registerView],
  ["upload", "Upload", uploadView],
  ["duplicates", "Duplicates", duplicatesView],
  ["history", "History", historyView],
  ["export", "Export", exportView],
  ["rekey", "Rekey", rekeyView],
];

export function registryPage() {
  const [list, content] = [h("nav.collections", { "aria-label": "Collections" }), h("div")];
  const opened = new Map(); // by name, so that an upload goes on while another collection is shown
  let [current, place] = [null, null];

  async function refresh() {
    const { collections } = await get("collections");
    const chosen = current ? collections.find(({ name }) => name === current) : collections[0];
    const focused = list.contains(document.activeElement);
    replace(list, collections.map((collection) => link(collection, collection === chosen)));
    if (focused) list.querySelector("[aria-current]")?.focus();
    if (!chosen) {
      const missing = current ? `There is no collection called ${current}.` : "No collections yet.";
      return replace(content, hint(`${missing} Make one to register structures in.`));
    }
    current = chosen.name;
    if (!opened.has(current)) opened.set(current, collectionPane(chosen, reload));
    const pane = opened.get(current);
    pane.update(chosen, place);
    if (content.firstChild !== pane.element) replace(content, pane.element);
  }

  const reload = () => refresh().catch((error) => replace(content, problem(error)));

  function enter([name, view, argument], options) {
    [current, place] = [name || current, { view, argument, options }];
    return reload();
  }

  const create = () => editSettings("New collection", null, (made) => (location.hash = viewLink(made)));
  const side = h("div.card.stack", h("h2", "Collections"), list, button("New collection", create));
  return { element: h("div.split.with-list", side, content), enter };
}

function link({ name, count }, chosen) {
  const attributes = { href: viewLink({ name }), "aria-current": chosen && "true" };
  return h("a", attributes, h("span", name), h("span.muted", number(count)));
}

function editSettings(title, collection, onSaved) {
  const dialog = openDialog(title, settingsForm(collection, (saved) => {
    dialog.close();
    onSaved(saved);
  }));
  dialog.classList.add("narrow");
}

/** Views share `collection`, which `update` keeps current; they call `changed` after writing. */
function collectionPane(collection, changed) {
  const [summary, remarks] = [h("p.muted"), h("div.remarks")];
  const views = VIEWS.map(([name, title, build]) => (
    { name, tab: title && h("a", { href: viewLink(collection, name) }, title), ...build(collection, changed) }));

  function update(latest, place) {
    Object.assign(collection, latest);
    const levels = `levels: ${collection.levels.join(", ")}`;
    summary.textContent = `${count(collection.count, "structure")} · scheme ${schemeOf(collection)} · ${levels}`;
    replace(remarks, warnings(collection));
    const shown = views.find(({ name }) => name === place.view) ?? views[0];
    for (const view of views) {
      view.element.hidden = view !== shown;
      if (view.tab) view.tab.ariaCurrent = view === shown ? "page" : null;
    }
    shown.enter?.(place);
  }

  async function saved(answer) {
    await changed();
    replace(remarks, warnings(answer));
  }

  const settings = button("Settings", () => editSettings("Settings", collection, saved), ".small");
  const element = h("div.stack",
    h("div.row.spread", h("div", h("h2.name", collection.name), summary), settings),
    remarks,
    h("nav.tabs.lined", { "aria-label": "Views" }, views.map((view) => view.tab)),
    views.map((view) => view.element));
  return { element, update };
}
