// A list that grows a page at a time.

import { button, h, replace } from "./dom.js";
import { problem } from "./problem.js";

/**
 * "Show more", for as long as there is a `cursor`. `page(cursor)` fetches `{items, next_cursor}`,
 * and `add(items)` shows them.
 */
export function moreButton(cursor, page, add) {
  const slot = h("div.stack");
  const more = button("Show more", async () => {
    more.disabled = true;
    try {
      const { items, next_cursor } = await page(cursor);
      add(items);
      replace(slot, (cursor = next_cursor) && more);
    } catch (error) {
      replace(slot, problem(error), more);
    }
    more.disabled = false;
  });
  replace(slot, cursor && more);
  return cursor && slot;
}
