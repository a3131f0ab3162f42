"""Mandelbulber's own example scenes: how many open, whether they have its geometry, and how fast."""

import math
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from PIL import Image

FOLDER = Path("/usr/share/mandelbulber2/examples")
OUTLINE_SIZE, TIMED_SIZE = (160, 120), (480, 360)
# Of the pixels that either picture covers, the share that both must cover.
LEAST_OVERLAP = 0.9
# The surface under the main light, and nothing else.
SWITCHED_OFF = """
    ambient_occlusion_enabled DOF_enabled DOF_monte_carlo MC_soft_shadows_enable antialiasing_enabled
    basic_fog_enabled volumetric_fog_enabled iteration_fog_enable glow_enabled fake_lights_enabled
    main_light_volumetric_enabled random_lights_group raytraced_reflections env_mapping_enable slow_shading
    hdr_blur_enabled textured_background aux_light_enabled_1 aux_light_enabled_2 aux_light_enabled_3
    aux_light_enabled_4 aux_light_visibility stereo_enabled
"""

Outline: TypeAlias = NDArray[np.bool_]


@dataclass
class Runner:
    program: str
    folder: Path

    def run(self, command: list[str], allowed: tuple[int, ...] = (0,)) -> tuple[int, float]:
        """The exit code and the seconds. A crash or a hang is an error."""
        environment = {**os.environ, "HOME": str(self.folder), "QT_QPA_PLATFORM": "offscreen"}
        start = time.perf_counter()
        done = subprocess.run(command, cwd=self.folder, env=environment, capture_output=True, timeout=900)
        if done.returncode not in allowed:
            raise RuntimeError(f"{command} ended with {done.returncode}: {done.stderr.decode()}")
        return done.returncode, time.perf_counter() - start

    def opens(self, scene: Path) -> bool:
        return self.run([self.program, "scene", str(scene)], (0, 2))[0] == 0

    def ours(self, scene: Path, size: tuple[int, int], *flags: str) -> float:
        picture = ["--size", f"{size[0]}x{size[1]}", "--samples", "1", "--preview", "-o", "ours.png"]
        no_effects = ["--fog", "0", "--glow", "0"]
        return self.run([self.program, "render", str(scene), *picture, *no_effects, *flags])[1]

    def theirs(self, scene: Path, size: tuple[int, int], *settings: str) -> float:
        overrides = "#".join([*(f"{key}=0" for key in SWITCHED_OFF.split()), *settings])
        picture = ["--res", f"{size[0]}x{size[1]}", "--format", "png16alpha", "--output", "theirs.png"]
        (self.folder / "theirs.png").unlink(missing_ok=True)
        return self.run(["mandelbulber2", "--nogui", *picture, "--override", overrides, str(scene)])[1]

    def our_outline(self, scene: Path) -> tuple[Outline, float]:
        """What is nearer than a depth that cuts through the middle of what is seen, and that depth."""
        self.ours(scene, OUTLINE_SIZE, "--depth", "depth.pfm")
        width, height = OUTLINE_SIZE
        rows = np.frombuffer((self.folder / "depth.pfm").read_bytes()[-4 * width * height :], "<f4")
        depths = rows.reshape(height, width)[::-1]
        seen = depths[np.isfinite(depths)]
        cut = float(f"{np.quantile(seen, 0.6):.3g}") if seen.size else 50.0
        return depths < cut, cut

    def their_outline(self, scene: Path, cut: float) -> Outline:
        self.theirs(scene, OUTLINE_SIZE, f"view_distance_max={cut}", "shadows_enabled=0")
        return np.asarray(Image.open(self.folder / "theirs.png").convert("RGBA"))[:, :, 3] > 127

    def overlap(self, scene: Path) -> float:
        ours, cut = self.our_outline(scene)
        theirs = self.their_outline(scene, cut)
        return float((ours & theirs).sum() / max(1, (ours | theirs).sum()))


@dataclass
class Comparison:
    opened: int
    alike: int
    # Geometric means.
    their_seconds: float
    our_seconds: float


def compare(program: str, timed_stride: int = 1) -> Comparison:
    """Prints each scene that differs. Mandelbulber's time to start is left out, and ours is not."""
    with tempfile.TemporaryDirectory() as folder:
        runner = Runner(program, Path(folder))
        opened = [scene for scene in sorted(FOLDER.rglob("*.fract")) if runner.opens(scene)]
        alike = []
        for scene in opened:
            if (overlap := runner.overlap(scene)) >= LEAST_OVERLAP:
                alike.append(scene)
            else:
                print(f"{scene.name}: the outlines overlap by {overlap:.2f}")
        start = min(runner.theirs(alike[0], (32, 32), "view_distance_max=1e-9") for _ in range(3))
        timed = alike[::timed_stride]
        theirs = [math.log(runner.theirs(scene, TIMED_SIZE) - start) for scene in timed]
        ours = [math.log(runner.ours(scene, TIMED_SIZE)) for scene in timed]
        return Comparison(len(opened), len(alike), math.exp(np.mean(theirs)), math.exp(np.mean(ours)))
