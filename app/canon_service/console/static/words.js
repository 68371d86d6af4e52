// Numbers and sentences as people read them.

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

export const number = (value) => value.toLocaleString("en");

export const count = (value, one, many = `${one}s`) =>
  `${number(value)} ${value === 1 ? one : many}`;

/** A decimal string of any length: exact while it is short. */
export function bigNumber(digits) {
  if (digits.length <= 24) return number(BigInt(digits));
  const power = [...String(digits.length - 1)].map((digit) => SUPERSCRIPTS[digit]).join("");
  return `about ${digits[0]}.${digits.slice(1, 4)} × 10${power}`;
}

/** The size in an answer of the route `draw`. */
export function size({ kind, vertices, edges }) {
  if (kind === "molecule") return `${count(vertices, "atom")}, ${count(edges, "bond")}`;
  return `${count(vertices, "vertex", "vertices")}, ${count(edges, "edge")}`;
}

/** The API's messages start in lower case and have no full stop. */
export const sentence = (text) =>
  text.replace(/^[a-z](?=[a-z]*[ :])/, (letter) => letter.toUpperCase()).replace(/[^.?!]$/, "$&.");

export const time = (text) => new Date(text).toLocaleString();

export const clipped = (text, most) => (text.length > most ? `${text.slice(0, most)}…` : text);
