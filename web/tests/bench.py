"""Times `benches/cube.rs` in Chromium. The argument is what that benchmark has printed natively."""

import json
import sys

from browser import chromium

RUN = """async () => {
  const program = await import("./viewer.js");
  await program.default();
  return program.seconds();
}"""

native = json.loads(sys.argv[1])["cube_128"]
with chromium() as (browser, address):
    page = browser.new_page()
    page.goto(f"{address}/cube/")
    seconds = page.evaluate(RUN)
print(
    f"cube at 128 cells: {1e3 * seconds:.1f} ms in Chromium {browser.version}, {1e3 * native:.1f} ms natively"
)
print(f"{seconds / native:.2f} times as long; the target is at most 2")
