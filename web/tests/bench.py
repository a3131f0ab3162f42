"""Times `benches/cube.rs` in Chromium, and then how long heavy jobs make the viewer's page wait.

The argument is what that benchmark has printed natively.
"""

import json
import sys

from browser import chromium
from playwright.sync_api import Page
from visitor import SIZE, Visitor, fragment_of

RUN = """async () => {
  const program = await import("./viewer.js");
  await program.default();
  return program.seconds();
}"""
# Of the time that is spent in scripts. Drawing in software holds a page up too, but a GPU would not.
WATCH = """() => {
  window.longest = 0;
  const note = (script) => (longest = Math.max(longest, script.duration));
  const read = (list) => list.getEntries().flatMap((frame) => frame.scripts).forEach(note);
  new PerformanceObserver(read).observe({ type: "long-animation-frame" });
}"""
# Each has the place of its tab in the export panel, and its file.
EXPORTS = [((155, 82), "mesh.glb"), ((216, 82), "print.3mf"), ((36, 82), "picture.png")]
SAMPLES = (254, 178)


def longest_pause(page: Page, address: str, tab: tuple[int, int], name: str) -> float:
    """In milliseconds, during an export with the usual settings, but for a picture's one sample."""
    visitor = Visitor(page, f"{address}/web/?webgl2")
    visitor.opens(fragment_of('(fractals: [(formula: "z^3 + c", mode: Mesh(resolution: 48))])'))
    visitor.waits_for_a_fractal()
    visitor.presses("Control+e")
    visitor.clicks(*tab)
    if name.endswith(".png"):
        visitor.clicks(*SAMPLES)
        visitor.types("1")
        visitor.presses("Enter")
    visitor.presses("Control+e")
    visitor.types(name)
    page.evaluate(WATCH)
    with page.expect_download():
        visitor.presses("Enter")
    visitor.lets_it_answer()
    return float(page.evaluate("longest"))


native = json.loads(sys.argv[1])["cube_128"]
with chromium() as (browser, address):
    page = browser.new_page()
    page.goto(f"{address}/cube/")
    seconds = page.evaluate(RUN)
    print(f"cube at 128 cells in Chromium {browser.version}: {1e3 * seconds:.1f} ms")
    print(f"natively: {1e3 * native:.1f} ms")
    print(f"{seconds / native:.2f} times as long; the target is at most 2")
    for tab, name in EXPORTS:
        with browser.new_page(viewport={"width": SIZE[0], "height": SIZE[1]}) as page:
            print(f"the longest pause while {name} is made: {longest_pause(page, address, tab, name):.0f} ms")
