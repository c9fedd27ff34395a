// What the browser remembers besides drafts. It is no loss if it cannot.

/** @param {"localStorage" | "sessionStorage"} kind @returns {?Storage} null if the browser forbids it */
export function storage(kind = "localStorage") {
  try {
    return window[kind];
  } catch {
    return null;
  }
}

/** @param {string} key @param {?Storage} from @returns {?string} */
export function recall(key, from = storage()) {
  return from?.getItem(`hence:${key}`) ?? null;
}

/** @param {string} key @param {string} value @param {?Storage} into */
export function remember(key, value, into = storage()) {
  try {
    into?.setItem(`hence:${key}`, value);
  } catch {
    // The store is full, which the user hears of when a draft does not fit.
  }
}
