// What else a collection holds that is close to a structure: related at a level, or similar.

import { h } from "../../ui/dom.js";
import { firstOf } from "../../ui/results.js";
import { gallery } from "./gallery.js";

const MOST_SHOWN = 8;

// Finer levels first: a structure is listed once, under the closest relation that it has.
const RELATIONS = {
  no_stereo: "Stereoisomers",
  tautomer: "Tautomers",
  tautomer_no_stereo: "Tautomers of stereoisomers",
  parent: "Salts, solvates and other forms of one parent",
  parent_no_stereo: "Other forms of stereoisomers",
  cipher: "The same with labels renamed",
  topology: "The same skeleton",
};

/** The `similar` of a lookup, if the collection can answer it. */
export const howManySimilar = (collection) =>
  collection.fragment_radius === null ? undefined : MOST_SHOWN + 1;

/** `related` comes from a lookup or a registration. */
export function relatedSections(collection, related = []) {
  const listed = new Set();
  return Object.entries(RELATIONS).map(([level, heading]) => {
    const { matches = [], count } = related.find((entry) => entry.level === level) ?? {};
    const fresh = matches.filter(({ id }) => !listed.has(id));
    for (const { id } of fresh) listed.add(id);
    return fresh.length > 0 && h("section.stack.related",
      h("h3", heading, h("span.muted", ` · the same at level ${level}`)),
      gallery(collection, fresh.slice(0, MOST_SHOWN)),
      firstOf(MOST_SHOWN, count - matches.length + fresh.length));
  });
}

/** `similar` comes from a lookup; the structures in `known` are left out of it. */
export function similarSection(collection, similar, known) {
  const others = similar?.filter(({ id }) => !known.some((match) => match.id === id));
  const none = similar
    ? "Nothing else in the collection shares a fragment with it."
    : "Turn on “Similar structures” in the collection's settings to see them.";
  return h("section.stack.similar",
    h("h3", "Similar structures"),
    others?.length ? gallery(collection, others.slice(0, MOST_SHOWN)) : h("p.muted", none));
}
