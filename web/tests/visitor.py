"""Someone at the page. The viewer is one canvas, so they go by its pixels and by what it stores."""

import base64
import io
import time
import zlib
from collections.abc import Callable

from PIL import Image, ImageChops
from playwright.sync_api import Page

SIZE = (900, 560)
# The picture, clear of the panels.
VIEW = (330, 40, 890, 460)
AUTOSAVE = "Object.values(localStorage).join()"
TWO_FRAMES = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


def fragment_of(scene: str) -> str:
    return "#scene=" + base64.urlsafe_b64encode(zlib.compress(scene.encode())).decode().rstrip("=")


def scene_in(link: str) -> str:
    return zlib.decompress(base64.urlsafe_b64decode(link.split("#scene=")[1] + "==")).decode()


def overlap(one: Image.Image, other: Image.Image) -> float:
    """Of two outlines, from 0 to 1."""
    both, either = (join(one, other).histogram()[-1] for join in (ImageChops.darker, ImageChops.lighter))
    return float(both / max(either, 1))


class Visitor:
    def __init__(self, page: Page, address: str) -> None:
        self.page, self.address = page, address
        self.errors: list[str] = []
        page.set_default_timeout(240_000)
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", lambda line: self.errors.append(line.text) if "ERROR" in line.text else None)

    def opens(self, fragment: str = "") -> None:
        self.page.goto("about:blank")
        self.page.goto(self.address + fragment)
        self.page.wait_for_selector("progress", state="hidden")
        assert self.page.locator("main").is_hidden(), self.page.inner_text("main")
        self.lets_it_answer()

    def sees(self, box: tuple[int, int, int, int]) -> Image.Image:
        return Image.open(io.BytesIO(self.page.screenshot())).convert("RGB").crop(box)

    def outline(self, box: tuple[int, int, int, int] = VIEW) -> Image.Image:
        """Of what is red or orange, which neither the stage nor a dialog is."""
        red, _, blue = self.sees(box).split()
        return ImageChops.subtract(red, blue).point(lambda level: 255 * (level > 40))

    def waits_for(self, what: str, has_come: Callable[[], object]) -> None:
        """The limit only turns a hang into a failure."""
        start = time.monotonic()
        while not has_come():
            assert not self.errors and time.monotonic() - start < 240, f"no sign of {what}: {self.errors}"
            self.page.wait_for_timeout(1000)

    def waits_for_a_fractal(self) -> Image.Image:
        outlines = [self.outline()]

        def is_at_rest() -> bool:
            outlines.append(self.outline())
            return bool(outlines[-1].histogram()[-1] > 5000 and outlines[-1] == outlines[-2])

        self.waits_for("a fractal", is_at_rest)
        return outlines[-1]

    def chosen_tab(self) -> int:
        """How red it is."""
        return int(self.sees((12, 45, 13, 46)).tobytes()[0])

    def waits_for_the_panels(self) -> int:
        self.waits_for("the panels", lambda: self.chosen_tab() > 60)
        self.lets_it_answer()
        return self.chosen_tab()

    def waits_for_an_autosave(self, words: str) -> str:
        self.waits_for(words, lambda: words in self.page.evaluate(AUTOSAVE))
        return str(self.page.evaluate(AUTOSAVE))

    def lets_it_answer(self) -> None:
        for _ in range(2):
            self.page.evaluate(TWO_FRAMES)

    def clicks(self, x: int, y: int) -> None:
        self.page.mouse.move(x, y)
        self.lets_it_answer()
        self.page.mouse.click(x, y)
        self.lets_it_answer()

    def presses(self, keys: str) -> None:
        self.page.keyboard.press(keys)
        self.lets_it_answer()

    def types(self, text: str) -> None:
        """In place of what the field holds."""
        self.presses("Control+a")
        self.page.keyboard.type(text)
        self.lets_it_answer()

    def touches(self, *moments: list[tuple[int, int]]) -> None:
        """Each moment has the place of every finger."""
        session = self.page.context.new_cdp_session(self.page)
        kinds = ["touchStart", *["touchMove"] * (len(moments) - 1), "touchEnd"]
        for kind, places in zip(kinds, [*moments, []], strict=True):
            points = [{"id": finger, "x": x, "y": y} for finger, (x, y) in enumerate(places)]
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
            self.lets_it_answer()
