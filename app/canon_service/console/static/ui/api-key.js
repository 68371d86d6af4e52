// Asking for the API key.

import { apiKey } from "../api.js";
import { h, openDialog } from "./dom.js";
import { field } from "./fields.js";

/** When a key is saved, the window gets an "api-key" event and `onSaved` is called. */
export function askForKey(onSaved) {
  const input = h("input", {
    type: "password",
    value: apiKey.get(),
    pattern: "\\s*[!-~]*\\s*",
    title: "A key has no spaces or accented letters.",
    autocomplete: "off",
    autofocus: true,
  });
  const save = (event) => {
    event.preventDefault();
    apiKey.set(input.value.trim());
    dialog.close();
    dispatchEvent(new Event("api-key"));
    onSaved?.();
  };
  const note = "It is kept in this tab until you close it. Save an empty key to forget it.";
  const dialog = openDialog(
    "API key",
    h("form.stack", { onsubmit: save }, field("Key", input), h("p.muted", note),
      h("div", h("button.primary", "Save"))),
  );
  dialog.classList.add("narrow");
}
