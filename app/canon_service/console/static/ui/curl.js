// A request as a command for a POSIX shell.

import { address, apiKey } from "../api.js";
import { disclosure } from "./fields.js";
import { code } from "./results.js";

const LONGEST_ARGUMENT = 20_000;

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

export const curlDisclosure = (path, body) =>
  disclosure("The same with curl", code(curlCommand(path, body), "command"));

/** The API key is named, never shown, so the command is safe to share. */
function curlCommand(path, body) {
  const json = JSON.stringify(body);
  return [
    `curl ${quoted(address(path).href)}`,
    ...(apiKey.get() ? ['-H "Authorization: Bearer $CANON_API_KEY"'] : []),
    "-H 'Content-Type: application/json'",
    json.length > LONGEST_ARGUMENT ? `-d @- <<'JSON'\n${json}\nJSON` : `-d ${quoted(json)}`,
  ].join(" \\\n  ");
}
