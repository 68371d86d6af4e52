// A place for the result of some work: waiting, then the answer or the problem.

import { button, h, replace } from "./dom.js";
import { problem } from "./problem.js";

export const hint = (text) => h("p.hint", text);

/**
 * `work(signal, status)` resolves to what is shown, and may report progress in the element
 * `status`. A new run cancels the last, so a slow answer never replaces a newer one.
 */
export function task(work, initially = null) {
  const [element, announcer] = [h("div.stack"), h("span.unseen", { role: "status" })];
  let controller = null;

  function show(content, announcement) {
    const lostFocus = element.contains(document.activeElement);
    replace(element, content);
    announcer.textContent = announcement;
    if (lostFocus) result.focus({ preventScroll: true });
  }

  async function run() {
    controller?.abort();
    const { signal } = (controller = new AbortController());
    const status = h("span.status", "Working…");
    const cancel = () => {
      controller.abort();
      show(hint("Cancelled."), "Cancelled.");
    };
    show(h("div.waiting", status, button("Cancel", cancel, ".small")), "Working.");
    const content = await work(signal, status).catch((error) => problem(error, run));
    if (!signal.aborted) show(content, "Finished.");
  }

  const result = h("div.result", { tabindex: -1 }, announcer, element);
  replace(element, initially);
  return { element: result, run };
}

/** A form that runs `job` when submitted, also by Ctrl+Enter in a text area. */
export function taskForm(job, action, ...content) {
  const onsubmit = async (event) => {
    event.preventDefault();
    await job.run();
    // The result lies below the form on a narrow screen, and starts above a tall form's button.
    const { top } = job.element.getBoundingClientRect();
    if (top < 0 || top > innerHeight * 0.75) job.element.scrollIntoView();
  };
  const onkeydown = (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    form.requestSubmit();
  };
  const submit = h("div", h("button.primary", action));
  const form = h("form.card.stack", { onsubmit, onkeydown }, content, submit);
  return form;
}
