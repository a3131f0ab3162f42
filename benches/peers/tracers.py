"""The peers of the tracer: POV-Ray and Mandelbulber. Each picture is timed as a whole process."""

import os
import struct
import subprocess
import tempfile
import time
from pathlib import Path

import suite

PREVIEW = "render --size 1280x720 --samples 1 --preview -o ours.png"

POV_SCENE = """
#version 3.7;
global_settings { assumed_gamma 1 }
camera { orthographic location 5 * z look_at 0 right -x * 3 * 1280 / 720 up 3 * y }
light_source { <4, 6, 8> rgb 1 }
julia_fractal {
  FRACTAL slice <0, 0, 0, 1>, 0
  pigment { rgb <0.8, 0.45, 0.2> } finish { specular 0.4 }
}
"""
POV_COMMAND = "povray -D -A +UA +W1280 +H720 +Iscene.pov +Otheirs.png"
POV_VIEW = "--bailout 2 --eye 0,0,5 --look-at 0,0,0 --ortho 3 --transparent"
# POV-Ray tests one step fewer than max_iteration. It takes equal steps through `sin`, and is given ten times
# fewer there, or its picture would take minutes.
POV_SETS = {
    "the reference set": (
        "<-0.08, 0, -0.8, -0.03> quaternion sqr max_iteration 12 precision 500",
        "--julia -0.08,0,-0.8,-0.03 --iterations 11",
    ),
    "`z^3 + c`": (
        "<0.4, 0.3, 0.2, -0.3> quaternion cube max_iteration 10 precision 500",
        "--formula z^3+c --julia 0.4,0.3,0.2,-0.3 --iterations 9",
    ),
    "bicomplex `sin`": (
        "<0.3, 0.2, 0.1, 0.1> hypercomplex sin max_iteration 8 precision 50",
        "--formula sin(z)+c --algebra bicomplex --julia 0.3,0.2,0.1,0.1 --iterations 7",
    ),
}

# Its own Mandelbulb, with one light, a hard shadow and no occlusion. Its rays stop about a pixel off the set.
# Its `fov` is the height of the view at a distance of 1.
MANDELBULBER_SCENE = """# Mandelbulber settings file
# version 2.20
# only modified parameters
[main_parameters]
N 8;
camera 0 -3.6 0;
camera_top 0 0 1;
target 0 0 0;
fov 0.728;
image_width 1280;
image_height 720;
ambient_occlusion_enabled false;
glow_enabled false;
[fractal_1]
power 9;
"""
MANDELBULBER_COMMAND = "mandelbulber2 --nogui --format png --output theirs.png scene.fract"
MANDELBULBER_VIEW = "--eye 0,-3.6,0 --look-at 0,0,0 --up 0,0,1 --fov 40"


def best_seconds(files: dict[str, str], commands: list[list[str]]) -> tuple[float, float]:
    """Each command's best time over five runs, or over as many as begin within ten seconds."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text)
        environment = {**os.environ, "HOME": folder, "QT_QPA_PLATFORM": "offscreen"}

        def best(command: list[str]) -> float:
            times: list[float] = []
            while len(times) < 5 and sum(times) < 10:
                start = time.perf_counter()
                subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
                times.append(time.perf_counter() - start)
            return min(times)

        theirs, ours = (best(command) for command in commands)
        # Mandelbulber draws its default picture, and succeeds, if it cannot read a scene.
        for name in ["theirs.png", "ours.png"]:
            if struct.unpack_from(">II", Path(folder, name).read_bytes(), 16) != (1280, 720):
                raise RuntimeError(f"{name} is not the picture that was asked for")
        return theirs, ours


def povray(program: str, name: str) -> tuple[float, float]:
    """POV-Ray's time and that of `program`."""
    theirs, ours = POV_SETS[name]
    commands = [POV_COMMAND.split(), [program, *f"{PREVIEW} {POV_VIEW} {ours}".split()]]
    return best_seconds({"scene.pov": POV_SCENE.replace("FRACTAL", theirs)}, commands)


def mandelbulber(program: str, detail: float) -> tuple[float, float]:
    """Mandelbulber's time and that of `program`."""
    ours = [
        program,
        *f"{PREVIEW} {MANDELBULBER_VIEW} --detail {detail}".split(),
        *suite.CASES["bulb"].flags(),
    ]
    return best_seconds({"scene.fract": MANDELBULBER_SCENE}, [MANDELBULBER_COMMAND.split(), ours])
