// What the browser remembers between visits: the text of each page, and the settings.

/** @typedef {{key: string, name: string, text: string}} Page */

/** @param {string} key @returns {string | null} */
export function recall(key) {
  try {
    return localStorage.getItem(`hence:${key}`);
  } catch {
    return null;
  }
}

/** @param {string} key @param {string | null} value @returns {boolean} whether the browser kept it */
export function remember(key, value) {
  try {
    if (value === null) localStorage.removeItem(`hence:${key}`);
    else localStorage.setItem(`hence:${key}`, value);
    return true;
  } catch {
    return false;
  }
}

/** A page as it was left. One that was never edited follows its file. @param {Page} page @returns {string} */
export function draft(page) {
  return recall(`text:${page.key}`) ?? page.text;
}

/** @param {Page} page @param {string} text @returns {boolean} whether the browser kept it */
export function keep(page, text) {
  const isEdited = text !== page.text;
  remember(`base:${page.key}`, isEdited ? (recall(`base:${page.key}`) ?? page.text) : null);
  return remember(`text:${page.key}`, isEdited ? text : null);
}

/** Whether a page's file is no longer the one that its draft was made from. @param {Page} page @returns {boolean} */
export function isOvertaken(page) {
  return page.key.startsWith("file:") && (recall(`base:${page.key}`) ?? page.text) !== page.text;
}
