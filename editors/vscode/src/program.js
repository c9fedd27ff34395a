// Which `hence` to run.

import fs from "node:fs";
import os from "node:os";
import path from "node:path";

/**
 * The program's full path, or an error that says what to do. A workspace never chooses it: nothing is looked for
 * relative to the current folder.
 * @param {string} setting `hence.path`
 * @param {string} extensionFolder
 * @param {string} searchPath the `PATH`
 */
export function findProgram(setting, extensionFolder, searchPath) {
  const folders = searchPath.split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  if (!setting) {
    const found = firstProgram([path.join(extensionFolder, "bin"), ...folders].map((own) => path.join(own, "hence")));
    if (found) return found;
    throw new Error(
      "The hence program was not found. Install the .vsix made for this system, which has it inside, " +
        "or put hence on the PATH, or set hence.path.",
    );
  }
  const name = setting.replace(/^~(?=[/\\])/, () => os.homedir());
  const places = name === path.basename(name) ? folders.map((folder) => path.join(folder, name)) : [name];
  const found = firstProgram(places.filter((place) => path.isAbsolute(place)));
  if (found) return found;
  throw new Error(`hence.path is "${setting}", which is neither the full path of a program nor one on the PATH.`);
}

/** @param {string[]} files */
function firstProgram(files) {
  const endings = process.platform === "win32" ? [".exe", ""] : [""];
  return files.flatMap((file) => endings.map((ending) => file + ending)).find(isProgram);
}

/** @param {string} file */
function isProgram(file) {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}
