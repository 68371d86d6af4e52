// A place for the result of some work: waiting, then the answer or the problem.

import { button, h, openDialog, replace } from "./dom.js";
import { problem } from "./problem.js";
import { save } from "./results.js";

export const hint = (text) => h("p.hint", text);

/**
 * `work(signal, status)` resolves to what is shown, and may report progress in the element
 * `status`. A new run cancels the last, so a slow answer never replaces a newer one.
 * `runWith` does other work in the same place.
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

  async function runWith(step) {
    controller?.abort();
    const { signal } = (controller = new AbortController());
    const status = h("span.status", "Working…");
    const cancel = () => {
      controller.abort();
      show(hint("Cancelled."), "Cancelled.");
    };
    show(h("div.waiting", status, button("Cancel", cancel, ".small")), "Working.");
    const content = await step(signal, status).catch((error) => problem(error, () => runWith(step)));
    if (!signal.aborted) show(content, "Finished.");
  }

  const result = h("div.result", { tabindex: -1 }, announcer, element);
  replace(element, initially);
  const clear = () => {
    controller?.abort();
    replace(element, initially);
  };
  return { element: result, run: () => runWith(work), runWith, clear };
}

/** A button that saves the File to which `fetchFile(signal)` resolves. */
export function fetchButton(label, fetchFile) {
  const job = task((signal) => fetchFile(signal).then((file) => save(file, file.name)));
  return h("div.fetch", button(label, job.run), job.element);
}

/** Asks before `work(signal)` is done, and stays open if that fails. */
export function confirmDialog(question, consequence, action, work) {
  const job = task((signal) => work(signal).then(() => dialog.close()));
  const dialog = openDialog(question, taskForm(job, action, h("p", consequence)), job.element);
  dialog.classList.add("narrow");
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
