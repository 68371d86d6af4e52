// Registering a whole file, with progress.

import { ApiError, address, getFile, upload } from "../../api.js";
import { COMPOUNDS } from "../../examples.js";
import { button, h, replace } from "../../ui/dom.js";
import { checkbox } from "../../ui/fields.js";
import { describeFile, fileChooser, readingOptions } from "../../ui/file-input.js";
import { fetchButton, task, taskForm } from "../../ui/task.js";
import { count } from "../../words.js";
import { collectionLevel, inSchemeOf, keyOptions, route } from "./collection.js";
import { estimateRecords } from "./record-count.js";
import { report } from "./report.js";

export function uploadView(collection, changed) {
  const chosen = h("p.muted", "Drop a file here: SDF, SMILES, CSV, Excel, NDJSON or any other that is read, compressed or not.");
  const zone = h("div.drop-zone.source", chosen);
  const [options, level] = [readingOptions(), collectionLevel(collection)];
  const trial = checkbox("Only find duplicates within the file; store nothing");
  let file = null;
  const take = (newFile) => replace(chosen, h("strong", describeFile((file = newFile))));
  const sample = button("Use a sample", () => take(new File([COMPOUNDS], "sample.smi")), ".chip");
  zone.append(h("div.row", fileChooser(zone, take), sample));
  const other = otherFile();
  other.element.hidden = true;
  trial.input.addEventListener("change", () => (other.element.hidden = !trial.input.checked));
  const job = task(async (signal, status) => {
    if (!file) throw new ApiError({ code: "invalid_input", detail: "choose a file first" });
    const [{ name }, stores] = [file, !trial.input.checked];
    const sent = stores ? file : other.beside(file);
    const reading = { ...options.value(), filename: sent === file ? name : undefined, level: level.value() };
    const [within, query] = [inSchemeOf(collection, "deduplicate"), { ...reading, ...keyOptions(collection) }];
    const url = stores ? address(route(collection, "import"), reading) : address(within, query);
    const lines = await send(url, sent, estimateRecords(file), signal, status).finally(changed);
    const cleaned = (output) => (signal) => getFile(within, { ...query, output }, signal, sent);
    const downloads = [
      fetchButton("Download it without repeats", cleaned("unique")),
      fetchButton("Download it with keys", cleaned("keyed")),
    ];
    return report(collection, name, lines, stores, downloads);
  });
  const form = taskForm(job, "Upload", zone, options.element, level.element, trial.element, other.element);
  return { element: h("div.stack", form, job.element), enter: level.enter };
}

/** A second file, such as a training set, whose records count as seen before. */
function otherFile() {
  const hint = "Also count as a repeat what another file holds, such as a training set.";
  const [chosen, element] = [h("span.muted", hint), h("div.row.source")];
  let file = null;
  function take(newFile) {
    file = newFile;
    replace(chosen, file ? [`Against ${describeFile(file)} `, button("Remove", () => take(null), ".quiet.small")] : hint);
  }
  function beside(first) {
    if (!file) return first;
    const form = new FormData();
    form.append("file", first);
    form.append("against", file);
    return form;
  }
  element.append(fileChooser(element, take, "Choose another file"), chosen);
  return { element, beside };
}

/** The bar fills once as the file is sent, and again as its records are answered. */
async function send(url, body, estimate, signal, status) {
  const [bar, words, lines] = [h("progress", { "aria-label": "Upload" }), h("span", "Sending…"), []];
  let expected = 0;
  const show = (fraction, text) => {
    if (fraction <= 1) bar.value = fraction;
    else bar.removeAttribute("value");
    words.textContent = text;
  };
  replace(status, bar, words);
  estimate.then((records) => (expected = records));
  await upload(url, body, {
    signal,
    onSent: (part) => (part < 1 ? show(part, `Sending: ${Math.floor(100 * part)}%`) : show(NaN, "Reading…")),
    onLines(batch) {
      for (const line of batch) lines.push(line);
      show(lines.length / (expected + 1), `${count(lines.length, "record")} done`);
    },
  });
  return lines;
}
