// CSV that a spreadsheet opens as text, by the same rule as the server's export.

const FORMULA = /^(?:[\t\r\n]|[\s\x00-\x1f]*[-=+@\uff0d\uff1d\uff0b\uff20])/;
const NUMBER = /^[-+]?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?$/;
const BYTE_ORDER_MARK = "\ufeff"; // without it Excel takes UTF-8 for a code page

/** Every cell is quoted: a spreadsheet that splits at ";" must not find a formula after one. */
function cell(value) {
  const text = String(value ?? "");
  const safe = FORMULA.test(text) && !NUMBER.test(text) ? `'${text}` : text;
  return `"${safe.replaceAll('"', '""')}"`;
}

export function csvFile(rows) {
  const lines = rows.map((row) => `${row.map(cell).join(",")}\r\n`);
  return new Blob([BYTE_ORDER_MARK, ...lines], { type: "text/csv" });
}
