// Errors and warnings in plain words.

import { sentence } from "../words.js";
import { askForKey } from "./api-key.js";
import { button, h } from "./dom.js";

const HEADINGS = {
  budget_exceeded: "The time ran out, so nothing is known",
  busy: "The server is busy. Try again in a moment",
  conflict: "This does not fit the collection as it is",
  forbidden: "This is not allowed",
  invalid_input: "This input cannot be used",
  not_found: "Not found",
  too_large: "This is too large",
  unauthorized: "This server needs an API key",
  unavailable: "The service is not available just now",
  unreachable: "The server did not answer",
  unsupported: "This kind of input is not supported",
};

/** `retry` is called once a missing key has been entered. */
export function problem(error, retry) {
  const needsKey = ["unauthorized", "forbidden"].includes(error.code);
  const message = error.message.replace(/^.*`Authorization.*/, "ask whoever runs it for one");
  return h(
    "div.notice.bad",
    { role: "alert" },
    h("strong", HEADINGS[error.code] ?? "Something went wrong"),
    h("p", sentence(message)),
    needsKey && button("Enter an API key", () => askForKey(retry)),
  );
}

/** The distinct warnings of these answers, if they have any. */
export function warnings(...answers) {
  const texts = [...new Set(answers.flatMap((answer) => answer?.warnings ?? []))];
  if (!texts.length) return null;
  const items = texts.map((text) => h("li", sentence(text)));
  return h("div.notice.warn", h("strong", "Warnings"), h("ul", items));
}
