// Elements from data. Text only ever becomes a text node, so it cannot turn into markup.

function fill(element, classes, parts) {
  if (classes.length) element.classList.add(...classes);
  const attributes = parts[0]?.constructor === Object ? parts.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice("on".length), value);
    else if (value || value === 0 || value === "") element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...present(parts));
  return element;
}

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

/** `h("p.muted", {title}, ...children)`. Attributes are optional; absent children are skipped. */
export function h(selector, ...parts) {
  const [tag, ...classes] = selector.split(".");
  return fill(document.createElement(tag), classes, parts);
}

/** As `h`, for SVG. */
export function s(selector, ...parts) {
  const [tag, ...classes] = selector.split(".");
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), classes, parts);
}

export const replace = (parent, ...children) => parent.replaceChildren(...present(children));

export const button = (label, onclick, style = "") =>
  h(`button${style}`, { type: "button", onclick }, label);

/** A modal dialog, which is removed when it closes. */
export function openDialog(title, ...content) {
  const dialog = h("dialog", { "aria-label": title, onclose: () => dialog.remove() });
  const close = button("Close", () => dialog.close(), ".quiet");
  replace(dialog, h("header.row.spread", h("h2", title), close), h("div.stack", content));
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
