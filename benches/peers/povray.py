"""The peer of the tracer: one picture from POV-Ray and from us, each timed as a whole process."""

import subprocess
import tempfile
import time
from pathlib import Path

# POV-Ray tests 11 steps when max_iteration is 12.
SCENE = """
#version 3.7;
global_settings { assumed_gamma 1 }
camera { orthographic location 5 * z look_at 0 right -x * 3 * 1280 / 720 up 3 * y }
light_source { <4, 6, 8> rgb 1 }
julia_fractal {
  <-0.08, 0, -0.8, -0.03> quaternion sqr max_iteration 12 precision 500 slice <0, 0, 0, 1>, 0
  pigment { rgb <0.8, 0.45, 0.2> } finish { specular 0.4 }
}
"""
THEIRS = "povray -D -A +UA +W1280 +H720 +Ijulia.pov +Otheirs.png"
OURS = (
    "render --julia -0.08,0,-0.8,-0.03 --iterations 11 --bailout 2 --eye 0,0,5 --look-at 0,0,0 --ortho 3"
    " --size 1280x720 --samples 1 --preview --transparent -o ours.png"
)


def best_seconds(program: str) -> tuple[float, float]:
    """POV-Ray's best time and that of `program`, over five runs each."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "julia.pov").write_text(SCENE)

        def run(command: list[str]) -> float:
            start = time.perf_counter()
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
            return time.perf_counter() - start

        theirs, ours = (
            min(run(command) for _ in range(5)) for command in (THEIRS.split(), [program, *OURS.split()])
        )
        return theirs, ours
