// Calls to the public API. Paths are relative, so the console also works under a proxy's prefix.

import { parse } from "./json.js";

const KEY = "canon-api-key";

export const apiKey = {
  get: () => sessionStorage.getItem(KEY) ?? "",
  set: (key) => sessionStorage.setItem(KEY, key),
};

/** The `code` and `detail` of a problem. */
export class ApiError extends Error {
  constructor({ code, detail }) {
    super(detail);
    this.code = code;
  }
}

export const collectionPath = (name) => `collections/${encodeURIComponent(name)}`;

const withJson = (method) => (path, body, signal) =>
  send(method, address(path), JSON.stringify(body), signal).then(parsed);

export const [post, put, patch] = ["POST", "PUT", "PATCH"].map(withJson);
export const get = (path, query, signal) => send("GET", address(path, query), null, signal).then(parsed);
export const remove = (path, signal) => send("DELETE", address(path), null, signal);
export const postFile = (path, query, file, signal) =>
  send("POST", address(path, query), file, signal).then(parsed);

/** A route that answers with a file; one that is given a `file` too is asked with POST. */
export async function getFile(path, query, signal, file = null) {
  const { body, disposition } = await send(file ? "POST" : "GET", address(path, query), file, signal);
  const [, encoded] = /filename\*=utf-8''([^;]*)/i.exec(disposition) ?? [];
  const [, plain] = /filename="([^"]*)"/.exec(disposition) ?? [];
  return new File([body], encoded ? decodeURIComponent(encoded) : (plain ?? "download"));
}

/** The URL of a route: under /v2/, unless `path` has a prefix. Undefined options are left out. */
export function address(path, query = {}) {
  const url = new URL(/^v\d+\//.test(path) ? path : `v2/${path}`, document.baseURI);
  for (const [name, value] of Object.entries(query)) {
    if (value !== undefined) url.searchParams.set(name, value);
  }
  return url;
}

/**
 * Send a file, or JSON text, to a route that answers in lines, until the answer ends or is cut off.
 * `onSent` gets the fraction uploaded, which `fetch` cannot tell; `onLines` gets parsed lines.
 */
export function upload(url, file, { onSent = () => {}, onLines, signal }) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    let [read, begun] = [0, false];
    request.upload.onprogress = (event) => onSent(event.loaded / event.total);
    request.onprogress = () => {
      if (request.status !== 200) return;
      const fresh = request.responseText.slice(read);
      onLines(fresh.split("\n").slice(0, -1).map((line) => JSON.parse(line)));
      [read, begun] = [read + fresh.lastIndexOf("\n") + 1, true];
    };
    request.onload = () => {
      request.onprogress();
      return begun ? resolve() : reject(failure(request.status, request.responseText));
    };
    request.onerror = () => (begun ? resolve() : reject(unreachable()));
    request.onabort = () => reject(signal.reason);
    signal.addEventListener("abort", () => request.abort());
    request.open("POST", url);
    for (const header of Object.entries(headers(file))) request.setRequestHeader(...header);
    request.send(file);
  });
}

async function send(method, url, body, signal) {
  const cutOff = () => Promise.reject(signal?.aborted ? signal.reason : unreachable());
  const response = await fetch(url, { method, body, signal, headers: headers(body) }).catch(cutOff);
  const content = await response.arrayBuffer().catch(cutOff);
  if (!response.ok) throw failure(response.status, new TextDecoder().decode(content));
  return { body: content, disposition: response.headers.get("Content-Disposition") };
}

const parsed = ({ body }) => parse(new TextDecoder().decode(body));

function headers(body) {
  const type = body instanceof Blob ? "application/octet-stream" : "application/json";
  return {
    ...(!(body instanceof FormData) && { "Content-Type": type }), // a form names its own boundary
    ...(apiKey.get() && { Authorization: `Bearer ${apiKey.get()}` }),
  };
}

function failure(status, text) {
  try {
    const problem = JSON.parse(text);
    if (problem.code && problem.detail) return new ApiError(problem);
  } catch {
    // A proxy's own error page.
  }
  return new ApiError({ code: "unavailable", detail: `The answer had HTTP status ${status}.` });
}

function unreachable() {
  const detail = "Check that it is running. If you chose a file and then changed it, choose it again.";
  return new ApiError({ code: "unreachable", detail });
}
