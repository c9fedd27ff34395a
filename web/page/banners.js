// What the page has to say about drafts: over the whole page, or over the editor.

import { button, byId, element, hasChanged, prose } from "./panels.js";

/** What a button says, and what it does. @typedef {[string, () => void]} Offer */

/** @param {string} id @param {?string} text @param {Offer[]} offers */
export function showBanner(id, text, offers = []) {
  if (!hasChanged(id, [text, offers.map(([label]) => label)])) return;
  byId(id).hidden = !text;
  const buttons = offers.map(([label, act]) => button("", "", act, label));
  byId(id).replaceChildren(element("p", "", ...prose(text ?? "")), ...buttons);
}

/** Says something until it is closed, or another draft is opened. @param {?string} text @param {Offer[]} offers */
export function say(text, ...offers) {
  const sentence = text && text.replace(/^[a-z]/, (first) => first.toUpperCase()).replace(/\.?$/, ".");
  showBanner("message", null);
  showBanner("message", sentence, [...offers, ["Close", () => say(null)]]);
}
