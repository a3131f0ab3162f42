// The browser's side of slices.rs, by JavaScript Promise Integration.

// A module that only exports the one function that it imports, since a table holds nothing but WebAssembly's own.
const PASS_THROUGH = [0, 97, 115, 109, 1, 0, 0, 0, 1, 4, 1, 96, 0, 0, 2, 5, 1, 0, 0, 0, 0, 7, 4, 1, 0, 0, 0];

let channel, enter;

// Unlike a timer, a message is not delayed, even in a hidden tab.
function nextTask() {
  channel ??= new MessageChannel();
  return new Promise((resolve) => {
    channel.port1.onmessage = () => resolve();
    channel.port2.postMessage(null);
  });
}

export function canSuspend() {
  return "Suspending" in WebAssembly;
}

export function begin(table, entry, suspend) {
  if (!enter && canSuspend()) {
    const module = new WebAssembly.Module(new Uint8Array(PASS_THROUGH));
    const imports = { "": { "": new WebAssembly.Suspending(nextTask) } };
    table.set(suspend, new WebAssembly.Instance(module, imports).exports[""]);
    enter = WebAssembly.promising(table.get(entry));
  }
  nextTask().then(enter ?? table.get(entry));
}
