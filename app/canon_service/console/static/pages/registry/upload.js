// Registering a whole file, with progress.

import { ApiError, address, collectionPath, upload } from "../../api.js";
import { COMPOUNDS } from "../../examples.js";
import { button, h, replace } from "../../ui/dom.js";
import { checkbox } from "../../ui/fields.js";
import { describeFile, fileChooser, readingOptions } from "../../ui/file-input.js";
import { task, taskForm } from "../../ui/task.js";
import { count } from "../../words.js";
import { labelsOf } from "./gallery.js";
import { collectionLevel } from "./look-up.js";
import { estimateRecords } from "./record-count.js";
import { report } from "./report.js";

export function uploadView(collection, changed) {
  const chosen = h("p.muted", "Drop a file here: SDF, SMILES, CSV, NDJSON or any other that is read, gzipped or not.");
  const zone = h("div.drop-zone.source", chosen);
  const [options, level] = [readingOptions(), collectionLevel(collection)];
  const trial = checkbox("Only find duplicates within the file; store nothing");
  let file = null;
  const take = (newFile) => replace(chosen, h("strong", describeFile((file = newFile))));
  const sample = button("Use a sample", () => take(new File([COMPOUNDS], "sample.smi")), ".chip");
  zone.append(h("div.row", fileChooser(zone, take), sample));
  const job = task(async (signal, status) => {
    if (!file) throw new ApiError({ code: "invalid_input", detail: "choose a file first" });
    const [filename, stores] = [file.name, !trial.input.checked];
    const path = stores ? `${collectionPath(collection.name)}/import` : "deduplicate";
    const query = { ...options.value(), filename, level: level.value(), ...(!stores && labelsOf(collection)) };
    const lines = await send(address(path, query), file, signal, status).finally(changed);
    return report(collection, filename, lines, stores);
  });
  const form = taskForm(job, "Upload", zone, options.element, level.element, trial.element);
  return { element: h("div.stack", form, job.element), enter: level.enter };
}

/** The bar fills once as the file is sent, and again as its records are answered. */
async function send(url, file, signal, status) {
  const [bar, words, lines] = [h("progress", { "aria-label": "Upload" }), h("span", "Sending…"), []];
  let expected = 0;
  const show = (fraction, text) => {
    if (fraction <= 1) bar.value = fraction;
    else bar.removeAttribute("value");
    words.textContent = text;
  };
  replace(status, bar, words);
  estimateRecords(file).then((records) => (expected = records));
  await upload(url, file, {
    signal,
    onSent: (part) => (part < 1 ? show(part, `Sending: ${Math.floor(100 * part)}%`) : show(NaN, "Reading…")),
    onLines(batch) {
      for (const line of batch) lines.push(line);
      show(lines.length / (expected + 1), `${count(lines.length, "record")} done`);
    },
  });
  return lines;
}
