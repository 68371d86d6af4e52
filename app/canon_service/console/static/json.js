// JSON whose large numbers keep every digit, since a rounded label is another label.

function keepDigits(_, value, context) {
  const large = typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER;
  return large ? JSON.rawJSON(context.source) : value;
}

/** `JSON.stringify` writes the result's large numbers back as they came. */
export const parse = (text) => JSON.parse(text, keepDigits);

/** An id or a label, for people to read. */
export const shown = (value) => (typeof value === "string" ? value : JSON.stringify(value));
