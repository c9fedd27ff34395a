// What tests do on the page, with either editor. Each takes a tab from `visit.open()`.

/** Waits until the page has its first draft, and gives its editor. */
async function editorOf(tab) {
  await tab.waitForSelector("body.ready");
  return tab.evaluateHandle(() => document.getElementById("editor").editor);
}

export async function getText(tab) {
  return (await editorOf(tab)).evaluate((editor) => editor.text);
}

export async function waitForText(tab, text) {
  await tab.waitForFunction((editor, text) => editor.text === text, { polling: 20 }, await editorOf(tab), text);
}

/** Replaces the whole text, as a paste would, and leaves the cursor at its end. */
export async function setText(tab, text) {
  await (await editorOf(tab)).evaluate((editor, text) => {
    editor.replace([0, editor.text.length], text);
    editor.select([text.length, text.length]);
  }, text);
}

export async function getCursor(tab) {
  return (await editorOf(tab)).evaluate((editor) => editor.cursor);
}

/** Gives the editor the keyboard, with the cursor at an offset or else at the end. */
export async function setCursor(tab, at) {
  await (await editorOf(tab)).evaluate((editor, at) => editor.select(Array(2).fill(at ?? editor.text.length)), at);
}

/** Presses the last key while the others are held, as in `press(tab, "Control", "z")`. */
export async function press(tab, ...keys) {
  for (const key of keys) await tab.keyboard.down(key);
  for (const key of keys.reverse()) await tab.keyboard.up(key);
}

/** Waits for the last word on the text as it is now, and gives it: "valid", "invalid", "unchecked" and so on. */
export async function verdict(tab) {
  const read = () => document.querySelector("#verdict.current.settled")?.textContent;
  return (await tab.waitForFunction(read, { polling: 20 })).jsonValue();
}

/** Waits for the last word on the text as it is now, which must be this one. */
export async function waitForVerdict(tab, expected) {
  const found = await verdict(tab);
  if (found !== expected) throw new Error(`the verdict is ${found}, not ${expected}: ${await texts(tab, "#feedback")}`);
}

/** The text of each element that matches. */
export function texts(tab, selector) {
  return tab.$$eval(selector, (all) => all.map((own) => own.textContent));
}

/** Opens what the menu lists under this title. */
export async function choose(tab, title) {
  await tab.waitForSelector("body.ready");
  const find = (all, title) => all.find((own) => own.textContent === title)?.value;
  const value = await tab.$$eval("#pages option", find, title);
  if (!value) throw new Error(`the menu has no ${title}, only ${await texts(tab, "#pages option")}`);
  await tab.select("#pages", value);
}

/** Clicks something that saves a file, and gives the file's name and text. Nothing is written. */
export async function downloaded(tab, selector = "#download") {
  await tab.evaluate(() => {
    const [blobs, { createObjectURL }] = [new Map(), URL];
    URL.createObjectURL = (blob) => {
      const address = createObjectURL(blob);
      blobs.set(address, blob);
      return address;
    };
    window.saved = undefined;
    HTMLAnchorElement.prototype.click = async function () {
      window.saved = { name: this.download, text: await blobs.get(this.href).text() };
    };
  });
  await tab.click(selector);
  return (await tab.waitForFunction(() => window.saved, { polling: 20 })).jsonValue();
}

/** Starts a draft from the choice that "New" lists under this title. */
export async function newProof(tab, title) {
  await tab.waitForSelector("body.ready");
  await tab.click("#new");
  await tab.click(`#choices [data-name='${title}']`);
}

/** Waits until an element is shown with these words in it. */
export async function waitForSaying(tab, selector, words) {
  const says = (selector, words) => {
    const own = document.querySelector(selector);
    return own.checkVisibility() && own.textContent.includes(words);
  };
  await tab.waitForFunction(says, { polling: 20 }, selector, words).catch(async (cause) => {
    throw new Error(`${selector} does not show "${words}", but has "${await texts(tab, selector)}"`, { cause });
  });
}
