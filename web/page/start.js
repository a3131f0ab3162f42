// Loads the viewer that suits this browser, and says what went wrong if it stops.

const [cover, bar, status, canvas] = ["main", "progress", "p", "canvas"].map((name) => document.querySelector(name));

let hasFailed = false;
function fail(words) {
  if (!hasFailed) {
    [hasFailed, cover.hidden, bar.hidden, status.textContent] = [true, false, true, words];
  }
}

// Rust prints a panic to the console just before it traps.
let panic;
const print = console.error;
console.error = (...words) => {
  panic ??= /^panicked at .*\n(.*)/.exec(words[0])?.[1];
  print(...words);
};
function onError(error) {
  if (error instanceof WebAssembly.RuntimeError) {
    fail(`The viewer has stopped: ${panic ?? "it may have run out of memory"}.\nReload the page, and it will offer your unsaved work.`);
  }
}
addEventListener("error", (event) => onError(event.error));
addEventListener("unhandledrejection", (event) => onError(event.reason));

// The viewer would keep every key from the browser, even those that paste or reload.
function shareKey(event) {
  const isOurs = event.ctrlKey || event.metaKey ? /^[aeosyz]$/i : /^(F1|Tab|.)$/;
  if (!isOurs.test(event.key)) {
    event.preventDefault = () => {};
  }
}
addEventListener("keydown", shareKey, { capture: true });

// A tap on text moves the focus to a hidden field, which brings up a phone's keyboard. Only on a phone is it read.
addEventListener("focusin", () => /Android|iP(hone|ad|od)/.test(navigator.userAgent) || canvas.focus());

async function chooseGraphics() {
  const isForced = new URLSearchParams(location.search).has("webgl2");
  if (!isForced && (await navigator.gpu?.requestAdapter().catch(() => null))) {
    return "webgpu";
  }
  if (!document.createElement("canvas").getContext("webgl2")) {
    throw new Error("this browser has neither WebGPU nor WebGL2");
  }
  return "webgl2";
}

// The page unpacks the program itself, since many servers of static files would send it whole.
async function fetchProgram(address) {
  const response = await fetch(address);
  if (!response.ok) {
    throw new Error(`the server answered ${response.status} for ${address}`);
  }
  let [loaded, total] = [0, Number(response.headers.get("content-length"))];
  const counter = new TransformStream({
    transform(chunk, next) {
      loaded += chunk.length;
      if (total) {
        bar.value = loaded / total;
      }
      next.enqueue(chunk);
    },
  });
  const unpacked = response.body.pipeThrough(counter).pipeThrough(new DecompressionStream("gzip"));
  return new Response(unpacked, { headers: { "content-type": "application/wasm" } });
}

try {
  const graphics = (document.body.dataset.graphics = await chooseGraphics());
  const [{ default: start }, program] = await Promise.all([import(`./${graphics}/viewer.js`), fetchProgram(`${graphics}/viewer.bin`)]);
  await start({ module_or_path: program });
  cover.hidden = !hasFailed;
  canvas.focus();
} catch (error) {
  fail(`The viewer cannot start: ${panic ?? error.message}.`);
}
