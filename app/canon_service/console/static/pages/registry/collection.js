// What the views of a collection share: its addresses, and how it reads structures.

import { collectionPath } from "../../api.js";
import { replace } from "../../ui/dom.js";
import { field, levelSelect } from "../../ui/fields.js";

/** The console's address of a view, such as `structure/7`. Empty options are left out. */
export function viewLink(collection, view = "search", options = {}) {
  const query = String(new URLSearchParams(Object.entries(options).filter(([, value]) => value)));
  return `#registry/${collection.name}/${view}${query && `?${query}`}`;
}

export const structureLink = (collection, id) => viewLink(collection, `structure/${id}`);

export const schemeOf = (collection) => Number(collection.schemes.graph.slice(1));

/** A route of the collection itself, which answers in its scheme under any prefix. */
export const route = (collection, rest) => `${collectionPath(collection.name)}/${rest}`;

/** A route that knows no collection, in this collection's scheme. */
export const inSchemeOf = (collection, path) => `v${schemeOf(collection)}/${path}`;

export const labelsOf = ({ node_labels, edge_labels }) => ({ node_labels, edge_labels });

/** The options with which such a route makes the collection's own keys. */
export function keyOptions(collection) {
  const { chiral_flag, salts } = collection;
  const own = schemeOf(collection) > 1 && { chiral_flag, salts: salts.length ? salts : undefined };
  return { ...labelsOf(collection), ...own };
}

/** A choice among the collection's levels; `enter` brings it up to date. */
export function collectionLevel(collection) {
  const list = levelSelect(collection.levels);
  const enter = () => {
    const chosen = collection.levels.includes(list.value) ? list.value : "exact";
    replace(list, [...levelSelect(collection.levels).options]);
    list.value = chosen;
  };
  return { element: field("Level", list), list, value: () => list.value, enter };
}
