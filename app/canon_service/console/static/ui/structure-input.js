// One structure, pasted or from a file. The server reads it, so every format works alike.

import { ApiError, postFile } from "../api.js";
import { clipped } from "../words.js";
import { button, h, replace } from "./dom.js";
import { field, select } from "./fields.js";
import { describeFile, fileChooser, readingOptions } from "./file-input.js";

const MOST_RECORDS = 100;
const HINT = "Paste SMILES, JSON, GraphML, DOT, Newick, an edge list… or drop a file here.";

/** `onChoice` is called when a file or one of its records has been chosen. */
export function structureInput(label, { rows = 3, onChoice = () => {} } = {}) {
  const text = h("textarea", { rows, placeholder: HINT, spellcheck: "false", autocapitalize: "off" });
  const [fileName, picker] = [h("span.file-name"), h("div", { hidden: true })];
  const variant = h("input", { placeholder: "such as peak 1" });
  const options = readingOptions(field("Variant: what tells apart two compounds with one drawing", variant));
  const element = h("div.stack.source");
  let file = null;
  let chosen = 0;

  function use(newFile) {
    [file, chosen, picker.hidden] = [newFile, 0, true];
    text.placeholder = file ? `Using ${file.name}. Type here to use text instead.` : HINT;
    replace(fileName, file && [describeFile(file), button("Remove", () => use(null), ".quiet.small")]);
  }

  function take(newFile) {
    text.value = "";
    use(newFile);
    onChoice();
  }

  function offer({ records, truncated }) {
    const entry = ({ index, name, formula }) => [index, clipped(`${index + 1}. ${name ?? formula ?? ""}`, 60)];
    const list = select(records.map(entry));
    const focused = picker.contains(document.activeElement);
    list.value = chosen;
    list.addEventListener("change", () => {
      chosen = Number(list.value);
      onChoice();
    });
    picker.hidden = records.length < 2;
    replace(picker, field(`Record, of ${truncated ? "the first " : ""}${records.length}`, list));
    if (focused) list.focus();
  }

  const isEmpty = () => !file && !text.value.trim();

  /** The chosen record of the route `read`, and whether it is `alone`. `labels` are the attributes that count. */
  async function read(signal, labels, route = "read") {
    if (isEmpty()) {
      throw new ApiError({ code: "invalid_input", detail: "paste some text or choose a file" });
    }
    const source = file ? { filename: file.name } : { encoding: undefined };
    const query = { ...options.value(), ...source, ...labels, limit: MOST_RECORDS };
    const answer = await postFile(route, query, file ?? new Blob([text.value]), signal);
    if (chosen >= answer.records.length) chosen = 0;
    offer(answer);
    const record = answer.records[chosen];
    if (!record) throw new ApiError({ code: "invalid_input", detail: "it holds no record" });
    if (record.error) throw new ApiError(record.error);
    const graph = variant.value.trim() ? { ...record.graph, variant: variant.value.trim() } : record.graph;
    return { ...record, graph, warnings: [...answer.warnings, ...record.warnings], alone: answer.records.length === 1 };
  }

  text.addEventListener("input", () => use(null));
  const chooser = h("div.row", fileChooser(element, take), fileName);
  element.append(field(label, text), chooser, picker, options.element);
  return {
    element,
    read,
    isEmpty,
    set(example) {
      text.value = example;
      options.reset();
      variant.value = "";
      use(null);
    },
  };
}

/** A button for each example, which fills in `inputs` and `level` and then calls `run`. */
export function exampleButtons(examples, inputs, level, run) {
  const choose = (example) => () => {
    inputs.forEach((input, side) => input.set(example.texts[side]));
    level.value = example.level ?? "exact";
    run();
  };
  const chips = examples.map((example) => button(example.name, choose(example), ".chip"));
  return h("div.row", { role: "group", "aria-label": "Examples" }, h("span.muted", "Try"), chips);
}
