"""The built page, in Chromium. Its graphics are in software, so the scenes are small."""

import math
import re
import struct
from collections import Counter
from pathlib import Path

import pytest
from visitor import AUTOSAVE, fragment_of, overlap, scene_in

BOTH = pytest.mark.parametrize("graphics", ["webgl2", "webgpu"])
COPY_LINK = [(26, 15), (45, 113)]
FORMULA = (200, 125)


def scene(mode="Mesh(resolution: 48)", c="(-0.2, 0.6, 0.2, 0.2)"):
    # The key light is last, and WebGL2 takes only one distant light.
    lights = "(source: Direction(0, -1, 0), intensity: 3, shadows: false), "
    lights += "(source: BesideCamera(0, 0.3, 1), intensity: 1.5, shadows: false)"
    stage = f"(lights: [{lights}], sky: (intensity: 0))"
    return f"(fractals: [(c: {c}, iterations: 6, mode: {mode})], stage: {stage})"


def distance_of_the_eye(saved):
    return math.hypot(*map(float, re.search(r"eye: \((.*?)\)", saved)[1].split(",")))


def linked_scene(visitor):
    before = visitor.page.url
    for place in COPY_LINK:
        visitor.clicks(*place)
    visitor.waits_for("a link", lambda: visitor.page.evaluate("location.href") != before)
    return scene_in(visitor.page.evaluate("location.href"))


@BOTH
def test_the_download_is_under_ten_megabytes(graphics):
    files = (Path(__file__).parents[2] / "out/web" / graphics).rglob("*.*")
    assert 1e6 < sum(file.stat().st_size for file in files) < 10e6


@BOTH
def test_the_first_fractal_appears(visit, graphics):
    visitor = visit(graphics)
    visitor.opens()
    assert visitor.page.get_attribute("body", "data-graphics") == graphics
    visitor.waits_for_a_fractal()


@BOTH
def test_a_typed_formula_changes_it_and_a_link_brings_that_back(visit, graphics):
    author = visit(graphics)
    author.opens(fragment_of(scene()))
    first = author.waits_for_a_fractal()
    author.clicks(*FORMULA)
    author.types("z^3 + c")
    author.waits_for("another shape", lambda: overlap(first, author.outline()) < 0.85)
    typed = author.waits_for_a_fractal()
    assert '"z^3 + c"' in linked_scene(author)
    fragment = author.page.evaluate("location.hash")
    author.page.close()

    friend = visit(graphics)
    friend.opens(fragment)
    friend.waits_for("the same shape", lambda: overlap(typed, friend.outline()) > 0.97)


@BOTH
def test_ray_marching_draws_what_the_mesh_does(visit, graphics):
    visitor = visit(graphics)
    visitor.opens(fragment_of(scene()))
    meshed = visitor.waits_for_a_fractal()
    visitor.opens(fragment_of(scene("RayMarch(occlusion: 0)")))
    visitor.waits_for("the same shape", lambda: overlap(meshed, visitor.outline()) > 0.9)


def test_a_downloaded_stl_is_closed(visit):
    visitor = visit()
    visitor.opens(fragment_of(scene(c="0")))
    visitor.presses("Control+e")
    # The kind Mesh, its resolution, and then its file.
    visitor.clicks(155, 82)
    visitor.clicks(253, 148)
    visitor.types("64")
    visitor.presses("Enter")
    visitor.presses("Control+e")
    visitor.types("ball.stl")
    with visitor.page.expect_download() as download:
        visitor.presses("Enter")
    assert download.value.suggested_filename == "ball.stl"
    stl = download.value.path().read_bytes()
    triangles = [(row[:3], row[3:6], row[6:]) for row in struct.iter_unpack("<12x9f2x", stl[84:])]
    assert len(triangles) == int.from_bytes(stl[80:84], "little") > 10_000
    edges = Counter(edge for a, b, c in triangles for edge in [(a, b), (b, c), (c, a)])
    assert all(count == edges[end, start] == 1 for (start, end), count in edges.items())
    assert all(abs(math.hypot(*corner) - 1) < 0.03 for corner, _ in edges)


@pytest.mark.parametrize(
    "fragment", [fragment_of(scene())[:-9], "#scene=" + "A" * 64_001], ids=["cut", "long"]
)
def test_a_bad_link_gives_a_message_and_the_default_scene(visit, fragment):
    visitor = visit()
    visitor.opens(fragment)
    # A dialog dims the chosen tab behind it.
    dimmed = visitor.waits_for_the_panels()
    visitor.presses("Escape")
    visitor.waits_for("the message to go", lambda: visitor.chosen_tab() > dimmed + 10)
    assert 'name: "julia"' in linked_scene(visitor)


def test_files_open_by_picker_and_by_drop(visit):
    visitor = visit()
    visitor.opens(fragment_of(scene()))
    first = visitor.waits_for_a_fractal()
    with visitor.page.expect_file_chooser() as chooser:
        visitor.presses("Control+o")
    chooser.value.set_files({"name": "ball.ron", "mimeType": "text/plain", "buffer": scene(c="0").encode()})
    visitor.waits_for("the picked scene", lambda: 0.2 < overlap(first, visitor.outline()) < 0.8)
    drop = """(text) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], "first.ron"));
      document.querySelector("canvas").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }"""
    visitor.page.evaluate(drop, scene())
    visitor.waits_for("the dropped scene", lambda: overlap(first, visitor.outline()) > 0.97)


def test_pasted_work_is_offered_again_after_a_reload(visit):
    visitor = visit(permissions=["clipboard-read", "clipboard-write"])
    visitor.opens(fragment_of(scene()))
    visitor.page.evaluate("navigator.clipboard.writeText('z^4 + c')")
    visitor.clicks(*FORMULA)
    visitor.presses("Control+a")
    visitor.presses("Control+v")
    visitor.waits_for_an_autosave('"z^4 + c"')
    visitor.opens(fragment_of(scene()))
    visitor.waits_for_the_panels()
    # Recover.
    visitor.clicks(324, 307)
    assert '"z^4 + c"' in linked_scene(visitor)


def at_a_phone(visit):
    visitor = visit(size=(390, 760), has_touch=True, is_mobile=True, user_agent="Android")
    visitor.opens(fragment_of(scene()))
    visitor.waits_for("a fractal", lambda: visitor.outline((0, 40, 390, 360)).histogram()[-1] > 5000)
    return visitor


def test_fingers_turn_and_zoom(visit):
    visitor = at_a_phone(visit)
    visitor.touches([(200, 200)], [(220, 200)], [(280, 200)])
    far = distance_of_the_eye(visitor.waits_for_an_autosave("eye"))
    visitor.touches(*([(200 - gap, 200), (200 + gap, 200)] for gap in (20, 30, 60)))
    visitor.waits_for("a zoom", lambda: distance_of_the_eye(visitor.page.evaluate(AUTOSAVE)) < 0.7 * far)


def test_a_tap_on_text_brings_up_a_keyboard_that_types(visit):
    visitor = at_a_phone(visit)
    visitor.touches([(300, 545)])
    visitor.page.wait_for_selector("input:focus", timeout=30_000)
    visitor.page.keyboard.insert_text("/2")
    visitor.waits_for_an_autosave('"z^2 + c/2"')


def test_a_gamepad_flies(visit):
    visitor = visit()
    visitor.page.add_init_script("""
      const like = (kind, fields) => Object.setPrototypeOf(fields, kind.prototype);
      const buttons = Array.from({ length: 17 }, () => like(GamepadButton, { pressed: false, value: 0 }));
      const axes = [0, 0, 0, 0];
      const fields = { id: "pad", index: 0, connected: true, mapping: "standard", axes, buttons };
      navigator.getGamepads = () => [like(Gamepad, fields)];
    """)
    visitor.opens(fragment_of(scene()))
    area = visitor.waits_for_a_fractal().histogram()[-1]
    visitor.presses("v")
    visitor.page.evaluate("navigator.getGamepads()[0].axes[1] = -1")
    visitor.waits_for("a flight forwards", lambda: visitor.outline().histogram()[-1] > 1.5 * area)


def test_a_lost_gpu_is_explained(visit):
    visitor = visit("webgpu")
    visitor.page.add_init_script("""
      const request = GPUAdapter.prototype.requestDevice;
      GPUAdapter.prototype.requestDevice = async function (wishes) {
        return (window.device = await request.call(this, wishes));
      };
    """)
    visitor.opens(fragment_of(scene()))
    visitor.waits_for_the_panels()
    visitor.page.evaluate("device.destroy()")
    visitor.clicks(*FORMULA)
    visitor.page.wait_for_selector("text=could not draw the scene")
    # The stopped program traps at each later event.
    visitor.page.close()
    visitor.errors.clear()
