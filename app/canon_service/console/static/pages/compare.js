// Two structures side by side, with their matching or the reason that there is none.

import { post } from "../api.js";
import { PAIRS } from "../examples.js";
import { parse, shown } from "../json.js";
import { curlDisclosure } from "../ui/curl.js";
import { button, h } from "../ui/dom.js";
import { ATTENTION, draw, figure, marks } from "../ui/drawing.js";
import { LEVELS, disclosure, field, labelOptions, levelSelect } from "../ui/fields.js";
import { problem, warnings } from "../ui/problem.js";
import { card, table, verdict } from "../ui/results.js";
import { exampleButtons, structureInput } from "../ui/structure-input.js";
import { hint, task, taskForm } from "../ui/task.js";
import { sentence, size } from "../words.js";
import { cipherCard } from "./cipher.js";

const SIDES = ["A", "B"];
const SECONDS_FOR_OTHER_LEVELS = 1;

export function comparePage() {
  const [level, labels] = [levelSelect(), labelOptions()];
  const inputs = SIDES.map((side) => structureInput(`Structure ${side}`));
  const job = task(async (signal) => {
    const read = (input, side) =>
      input.read(signal, labels.value()).catch((error) => {
        error.message = `Structure ${SIDES[side]}: ${error.message}`;
        throw error;
      });
    const records = await Promise.all(inputs.map(read));
    return compare(records, level.value, labels.value(), signal, (other) => {
      level.value = other;
      job.run();
    });
  }, hint("Give two structures, or pick an example."));
  const form = taskForm(job, "Compare",
    exampleButtons(PAIRS, inputs, level, () => form.requestSubmit()),
    inputs.map((input) => input.element), labels.element, field("Level", level));
  return { element: h("div.split", form, job.element) };
}

/** `useLevel` runs the comparison again at another level. */
async function compare(records, level, labels, signal, useLevel) {
  const pair = { a: records[0].graph, b: records[1].graph, ...labels };
  const drawBoth = (mapping) => sideBySide(records, mapping, labels, signal);
  const answer = await post("isomorphism", { ...pair, level }, signal);
  let { mapping } = answer;
  let drawings = await drawBoth(mapping);
  const trees = drawings.every((drawing) => drawing.kind === "tree");
  const cipher = trees && (await post("tree-cipher", pair, signal).catch((error) => error));
  // Symmetric trees have several matchings: show the one that goes with the cipher table.
  if (level === "cipher" && cipher.mapping) drawings = await drawBoth((mapping = cipher.mapping));
  const drawn = drawings.every((drawing) => drawing.svg);
  const named = records.map((record, side) => ({
    warnings: record.warnings.map((text) => `${SIDES[side].toLowerCase()}: ${text}`),
  }));
  const figures = drawings.map((drawing, side) => sideFigure(drawing, SIDES[side], records[side]));
  if (mapping && drawn) linkMatches(figures, mapping);
  const agreeing = !mapping && drawn ? await levelsThatAgree(pair, level, drawings[0].kind, signal) : [];
  return [
    mapping
      ? verdict("good", `The same at level ${level}`, drawn && "Matched vertices share a number and a colour.")
      : difference(answer.reason, level, agreeing, useLevel),
    warnings(...named, answer),
    card(null,
      h("div.pair.wrapping", figures),
      Object.values(drawings[1].differing ?? {}).flat().length > 0 && h("p.muted", "They differ at the coloured atoms."),
      mapping && disclosure("Matched vertices",
        table("Matched vertices", ["Number", "Id in A", "Id in B"], [...mapping.keys()],
          (place) => [place, ...mapping[place].map(shown)])),
      curlDisclosure("isomorphism", { ...pair, level }),
    ),
    cipher instanceof Error ? problem(cipher) : cipher && cipherCard(cipher, level === "exact" && answer.isomorphic),
  ];
}

/** B is drawn in A's orientation. Without a `mapping`, the atoms at which molecules differ are marked. */
async function sideBySide([a, b], mapping, labels, signal) {
  const look = (side) => {
    const ids = (mapping ?? []).map((match) => match[side]);
    return { ...labels, ...marks(ids, ids.map((id) => [id])), width: 380, height: 300 };
  };
  const second = await draw({ graph: b.graph, like: a.graph, mapping: mapping ?? undefined, ...look(1) }, signal);
  const differing = second.differing && { colours: second.differing.like.map((id) => [id, ATTENTION]) };
  return [await draw({ graph: a.graph, ...look(0), ...differing }, signal), second];
}

/** Only a hint, so a level that fails or takes long is left out. */
async function levelsThatAgree(pair, tried, kind, signal) {
  const foreign = kind === "molecule" ? "graphs" : "molecules";
  const levels = Object.keys(LEVELS).filter((level) => level !== tried && !LEVELS[level].startsWith(foreign));
  const ask = (level) => post("isomorphism", { ...pair, level, timeout: SECONDS_FOR_OTHER_LEVELS }, signal);
  const answers = await Promise.allSettled(levels.map(ask));
  return levels.filter((_, place) => answers[place].value?.isomorphic);
}

function difference(reason, level, agreeing, useLevel) {
  const words = sentence(reason.replace(/\b[ab](?= (has|is)\b)/g, (side) => side.toUpperCase()));
  const choices = agreeing.map((other) => button(other, () => useLevel(other), ".small"));
  return verdict("plain", `Different at level ${level}`, words,
    choices.length > 0 && h("span.row", "They are the same at", choices));
}

function sideFigure(drawing, side, { name, formula }) {
  const title = h("h3", [side, name, formula].filter(Boolean).join(" · "));
  return h("div.stack", title, figure(drawing, `Drawing of ${side}`, drawing.kind && size(drawing)));
}

/** Pointing at a vertex lights up its match too. */
function linkMatches(figures, mapping) {
  const byId = figures.map((figure) => new Map(
    [...figure.querySelectorAll("[data-id]")].map((shape) => [JSON.stringify(parse(shape.dataset.id)), shape]),
  ));
  for (const match of mapping) {
    const shapes = match.map((id, side) => byId[side].get(JSON.stringify(id))).filter(Boolean);
    const light = (on) => () => shapes.forEach((shape) => shape.classList.toggle("lit", on));
    for (const shape of shapes) {
      shape.addEventListener("pointerenter", light(true));
      shape.addEventListener("pointerleave", light(false));
    }
  }
}
