// The browser's side of page.rs.

const AUTOSAVE = "hyperfractal autosave ";
const ownKey = AUTOSAVE + Date.now() + " " + Math.random();

// A tab holds the lock of its autosave's name for as long as it is open.
navigator.locks?.request(ownKey, () => new Promise(() => {})).catch(() => {});
const locks = await navigator.locks?.query().catch(() => {});
const inUse = new Set(locks?.held.map((lock) => lock.name));

let receive;

export function listen(limit, onFile, onLink, onTyping) {
  // All arrive within one frame, so that each can include the others.
  receive = async (list, isAdding) => {
    const files = [...list];
    const read = async (file) => (file.size > limit ? undefined : new Uint8Array(await file.arrayBuffer()));
    const contents = await Promise.all(files.map((file) => read(file).catch(() => new Uint8Array())));
    files.forEach((file, index) => onFile(file.name, contents[index], isAdding));
  };
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    receive(event.dataTransfer.files, false);
  });
  addEventListener("hashchange", () => onLink());
  // A phone's keyboard types into a hidden field, which the window's own events know nothing of.
  for (const kind of ["input", "keydown", "compositionend"]) {
    addEventListener(kind, () => onTyping());
  }
}

export function pick(isAdding) {
  const input = Object.assign(document.createElement("input"), { type: "file" });
  input.onchange = () => receive(input.files, isAdding);
  input.click();
}

export function download(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function fragment() {
  return location.hash;
}

export function setFragment(fragment, onCopied) {
  history.replaceState(null, "", fragment);
  const copy = async () => navigator.clipboard.writeText(location.href);
  copy().then(() => true, () => false).then(onCopied);
}

// Storage may be full, or forbidden.
function inStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

export function keep(scene) {
  if (scene === undefined) {
    forget(ownKey);
    return true;
  }
  return inStorage((storage) => (storage.setItem(ownKey, scene), true)) ?? false;
}

export function abandoned() {
  const keys = inStorage(Object.keys) ?? [];
  return keys.filter((key) => key.startsWith(AUTOSAVE) && !inUse.has(key)).sort().at(-1);
}

export function recall(key) {
  return inStorage((storage) => storage.getItem(key));
}

export function forget(key) {
  inStorage((storage) => storage.removeItem(key));
}
