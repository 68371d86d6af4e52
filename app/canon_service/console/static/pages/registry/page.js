// The collections, and the views of one of them.

import { get } from "../../api.js";
import { button, h, openDialog, replace } from "../../ui/dom.js";
import { problem, warnings } from "../../ui/problem.js";
import { hint } from "../../ui/task.js";
import { count, number } from "../../words.js";
import { browseView } from "./browse.js";
import { lookUpView } from "./look-up.js";
import { registerView } from "./register.js";
import { settingsForm } from "./settings.js";
import { uploadView } from "./upload.js";

const VIEWS = { Browse: browseView, "Look up": lookUpView, Register: registerView, Upload: uploadView };

export function registryPage() {
  const [list, content] = [h("nav.collections", { "aria-label": "Collections" }), h("div")];
  const opened = new Map(); // by name, so that an upload goes on while another collection is shown
  let current;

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
    if (!opened.has(current)) opened.set(current, collectionPane(chosen, () => enter(current)));
    const pane = opened.get(current);
    pane.update(chosen);
    if (content.firstChild !== pane.element) replace(content, pane.element);
  }

  function enter(name) {
    current = name || current;
    return refresh().catch((error) => replace(content, problem(error)));
  }

  const create = () => editSettings("New collection", null, ({ name }) => {
    history.pushState(null, "", `#registry/${name}`);
    enter(name);
  });
  const side = h("div.card.stack", h("h2", "Collections"), list, button("New collection", create));
  return { element: h("div.split.with-list", side, content), enter };
}

function link({ name, count }, chosen) {
  const attributes = { href: `#registry/${name}`, "aria-current": chosen && "true" };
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
  const views = Object.entries(VIEWS).map(([title, build]) => {
    const view = build(collection, changed);
    return { ...view, tab: button(title, () => choose(view.element)) };
  });
  let shown = views[0].element;

  function choose(element) {
    shown = element;
    for (const view of views) {
      view.element.hidden = view.element !== shown;
      view.tab.ariaCurrent = view.element === shown ? "true" : null;
      if (view.element === shown) view.enter?.();
    }
  }

  function update(latest) {
    Object.assign(collection, latest);
    summary.textContent = `${count(collection.count, "structure")} · levels: ${collection.levels.join(", ")}`;
    replace(remarks, warnings(collection));
    choose(shown);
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
