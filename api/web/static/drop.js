// A drop zone gathers files: a second drop adds to the first, a folder gives its files, and a name replaces its namesake.
"use strict";

const promised = (start) => new Promise(start);

async function filesIn(entry) {
  if (entry.isFile) return [await promised((done, failed) => entry.file(done, failed))];
  const reader = entry.createReader();
  const files = [];
  for (let some; (some = await promised((done, failed) => reader.readEntries(done, failed))).length; ) {
    for (const each of some) files.push(...(await filesIn(each)));
  }
  return files;
}

for (const input of document.querySelectorAll(".drop input")) {
  const list = input.form.querySelector(".chosen");
  const chosen = new Map();

  const add = (named) => {
    if (!input.multiple) chosen.clear();
    for (const [name, file] of named) chosen.set(name, file);
    const all = new DataTransfer();
    chosen.forEach((file) => all.items.add(file));
    input.files = all.files;
    list.replaceChildren(...[...chosen.keys()].map(item));
  };

  const item = (name) => {
    const remove = Object.assign(document.createElement("button"), { type: "button", className: "link", textContent: "×" });
    remove.ariaLabel = `${list.dataset.remove} ${name}`;
    remove.onclick = () => chosen.delete(name) && add([]);
    const line = document.createElement("li");
    line.append(name, " ", remove);
    return line;
  };

  input.addEventListener("change", () => add([...input.files].map((file) => [file.name, file])));
  input.addEventListener("drop", async (event) => {
    const entries = [...event.dataTransfer.items].map((each) => each.webkitGetAsEntry());
    if (entries.includes(null)) return;
    event.preventDefault();
    for (const entry of entries) {
      const files = await filesIn(entry);
      const twice = (file) => files.some((other) => other !== file && other.name === file.name);
      add(files.map((file, at) => [twice(file) ? `${file.name} (${at + 1})` : file.name, file]));
    }
  });

  // A browser will not send a file that was saved again after it was chosen.
  input.form.whyUnsent = async () => {
    for (const [name, file] of chosen) {
      if (await file.slice(0, 1).arrayBuffer().then(() => false, () => true)) return `${name} ${list.dataset.changed}`;
    }
    return null;
  };
}
