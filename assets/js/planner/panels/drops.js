// Takes the files and folders that are dropped on a planner, or on its page.

/** Listens for dropped files. `onFiles` is given a list of `{file, path}`. */
export function listenForDrops({ root, scope, signal }, onFiles) {
  const listen = (name, listener) => scope.addEventListener(name, listener, { signal });
  const cue = (shown) => root.classList.toggle("dropping", shown);
  // The dialog for cities has a file field of its own.
  const isOurs = (event) =>
    event.dataTransfer.types.includes("Files") && event.target.type !== "file";
  listen("dragover", (event) => {
    if (isOurs(event)) event.preventDefault();
    cue(isOurs(event));
  });
  listen("dragleave", ({ relatedTarget }) => root.contains(relatedTarget) || cue(false));
  listen("drop", async (event) => {
    cue(false);
    if (!isOurs(event)) return;
    event.preventDefault();
    event.target.closest("dialog[open]")?.close();
    const dropped = [...event.dataTransfer.items]
      .filter(({ kind }) => kind === "file")
      .map((item) => {
        const entry = item.webkitGetAsEntry();
        return entry?.isDirectory ? filesIn(entry) : [loose(item.getAsFile())];
      });
    onFiles((await Promise.all(dropped)).flat());
  });
}

export const loose = (file) => ({ file, path: file.name });

/** Returns the files in a folder, but no photos or films, which would only take time to send. */
async function filesIn(entry) {
  if (entry.isFile) {
    const file = await new Promise((...ends) => entry.file(...ends));
    return /^(image|video)\//.test(file.type) ? [] : [{ file, path: entry.fullPath.slice(1) }];
  }
  const [reader, found] = [entry.createReader(), []];
  for (;;) {
    const batch = await new Promise((...ends) => reader.readEntries(...ends));
    if (!batch.length) return found;
    for (const each of batch) found.push(...(await filesIn(each)));
  }
}
