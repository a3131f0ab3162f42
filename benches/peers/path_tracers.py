"""The path tracer's peers: Mitsuba 3, which also judges its light, and Mandelbulber's Monte Carlo mode."""

import math
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import mitsuba as mi
import numpy as np
from PIL import Image

Picture = Any

BALL = "c: (0, 0), iterations: 12, slice: (bounds: (min: (-1.1, -1.1, -1.1), max: (1.1, 1.1, 1.1)))"
# A matt, a metal and a glass ball on a floor, under a grey sky and a sun.
BALLS = f"""(
    version: 1,
    fractals: [
        ({BALL}, transform: (translation: (-2.2, 0, 0)), surface: (palette: ["#e0c8a8"], roughness: 1)),
        ({BALL}, surface: (palette: ["#f0d090"], metallic: 1, roughness: 0.3)),
        ({BALL}, transform: (translation: (2.2, 0, 0)),
            surface: (palette: ["#ffffff"], roughness: 0, transmission: 1)),
    ],
    stage: (
        camera: (eye: (0, 3, 9), look_at: (0, -0.2, 0)),
        lights: [(source: Direction(-1, 2, 1), intensity: 0.6, softness: 20)],
        environment: (color: "#bcbcbc"),
        floor: (height: -1.01, color: "#c0c0c0", roughness: 1),
        path_traced: true,
        bounces: 16,
    ),
)"""
# Each is the left, top, right and bottom of a part of a picture of 320 by 180.
REGIONS = {
    "the matt ball": (58, 60, 104, 106),
    "the metal ball": (137, 60, 183, 106),
    "the glass ball": (216, 60, 262, 106),
    "the floor in front": (40, 140, 280, 175),
    "the shade under the metal": (150, 117, 200, 127),
    "the floor under the glass": (225, 117, 290, 130),
}

# A pale bulb under an even white sky, with five bounces and no lamp.
MANDELBULBER_SCENE = """# Mandelbulber settings file
# version 2.20
# only modified parameters
[main_parameters]
N 8;
camera 0 -3.6 0;
camera_top 0 0 1;
target 0 0 0;
fov 0.728;
image_width WIDTH;
image_height HEIGHT;
ambient_occlusion_enabled false;
glow_enabled false;
main_light_enable false;
background_3_colors_enable false;
background_color_1 ffff ffff ffff;
mat1_is_defined true;
mat1_use_colors_from_palette false;
mat1_surface_color 9999 9999 9999;
DOF_monte_carlo true;
DOF_MC_global_illumination true;
DOF_samples 32;
DOF_min_samples 32;
reflections_max 5;
[fractal_1]
power 9;
"""
BULB = "--formula bulb(z,9)+c --mandelbrot --iterations 8"
BULB_VIEW = "--eye 0,-3.6,0 --look-at 0,0,0 --up 0,0,1 --fov 40 --detail 1 --color #cbcbcb --bounces 5"
REFERENCE = "--julia -0.08,0,-0.8,-0.03 --iterations 12 --bailout 2 --bounds -1.5,1.5"
REFERENCE_VIEW = "--eye 2,1.5,4 --look-at 0,0,0 --fov 30 --color #cbcbcb --bounces 8"


def timed(command: list[str], folder: str) -> float:
    start = time.perf_counter()
    environment = {**os.environ, "HOME": folder, "QT_QPA_PLATFORM": "offscreen"}
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
    return time.perf_counter() - start


def use_mitsuba() -> None:
    """Its vector back end is the faster, and needs LLVM."""
    mi.set_variant("llvm_ad_rgb", "scalar_rgb")


def linear(color: str) -> dict[str, Any]:
    levels = np.array(list(bytes.fromhex(color))) / 255
    return {"type": "rgb", "value": (((levels + 0.055) / 1.055) ** 2.4).tolist()}


def mitsuba_scene(
    eye: list[float], target: list[float], size: tuple[int, int], bounces: int
) -> dict[str, Any]:
    film = {"type": "hdrfilm", "width": size[0], "height": size[1], "rfilter": {"type": "box"}}
    pose = mi.ScalarTransform4f().look_at(origin=eye, target=target, up=[0, 1, 0])
    sensor = {"type": "perspective", "fov": 30, "fov_axis": "y", "to_world": pose, "film": film}
    sensor["sampler"] = {"type": "ldsampler"}
    return {"type": "scene", "integrator": {"type": "path", "max_depth": bounces + 2}, "sensor": sensor}


def ours(program: str, folder: str, flags: list[str], samples: int) -> tuple[Picture, float]:
    seconds = timed([program, "render", *flags, "--samples", str(samples), "-o", "ours.exr"], folder)
    return np.array(mi.Bitmap(str(Path(folder, "ours.exr"))))[..., :3], seconds


def brightness_by_region(program: str) -> dict[str, tuple[float, float]]:
    """Our mean brightness and Mitsuba's."""
    use_mitsuba()
    scene, place = mitsuba_scene([0, 3, 9], [0, -0.2, 0], (320, 180), 16), mi.ScalarTransform4f()
    finishes = [
        {"type": "diffuse", "reflectance": linear("e0c8a8")},
        {"type": "principled", "base_color": linear("f0d090"), "metallic": 1.0, "roughness": 0.3},
        {"type": "dielectric", "int_ior": 1.5, "ext_ior": 1.0},
    ]
    for n, finish in enumerate(finishes):
        scene[f"ball{n}"] = {"type": "sphere", "center": [2.2 * (n - 1), 0, 0], "bsdf": finish}
    # Our floor fades out, at 1.3 times the diagonal of the scene's box.
    radius = 1.3 * math.hypot(6.6, 2.2, 2.2)
    squares = np.add.outer(*[np.linspace(-1, 1, 512) ** 2] * 2)
    fading = mi.Bitmap((np.maximum(1 - squares, 0) ** 5).astype(np.float32))
    paint = {"type": "diffuse", "reflectance": linear("c0c0c0")}
    scene["floor"] = {
        "type": "rectangle",
        "to_world": place.translate([0, -1.01, 0]).rotate([1, 0, 0], -90).scale(radius),
        "bsdf": {
            "type": "mask",
            "opacity": {"type": "bitmap", "bitmap": fading, "raw": True},
            "paint": paint,
        },
    }
    # The sun is a far ball of the same apparent size, and hides the sky behind it.
    sky, spread = linear("bcbcbc"), math.sin(math.radians(20))
    sun = {"type": "area", "radiance": {"type": "rgb", "value": 0.6 / spread**2 + sky["value"][0]}}
    middle = 1e3 * np.array([-1, 2, 1]) / math.sqrt(6)
    black = {"type": "diffuse", "reflectance": 0.0}
    scene["sun"] = {
        "type": "sphere",
        "center": middle.tolist(),
        "radius": 1e3 * spread,
        "emitter": sun,
        "bsdf": black,
    }
    scene["sky"] = {"type": "constant", "radiance": sky}
    theirs = np.array(mi.render(mi.load_dict(scene), spp=256))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "balls.ron").write_text(BALLS)
        own, _ = ours(program, folder, ["balls.ron", "--size", "320x180"], 256)
    return {
        name: (float(own[top:bottom, left:right].mean()), float(theirs[top:bottom, left:right].mean()))
        for name, (left, top, right, bottom) in REGIONS.items()
    }


def difference(one: Picture, other: Picture) -> float:
    return float(np.sqrt(np.mean((np.minimum(one, 1) - np.minimum(other, 1)) ** 2)))


def seconds_to_reach(noise: float, render: Callable[[int], tuple[Picture, float]]) -> float:
    """Our time with the fewest samples whose error, against 512 of them, is at most `noise`."""
    truth, _ = render(512)
    for samples in [2, 3, 4, 6, 8, 12, 16, 20, 24, 32, 40, 48, 64]:
        picture, seconds = render(samples)
        if difference(picture, truth) <= noise:
            return min(seconds, render(samples)[1])
    raise RuntimeError("64 samples are noisier than the peer's picture")


def noise_between(one: Picture, other: Picture) -> float:
    """Of each of two pictures that differ only in their random numbers."""
    if np.array_equal(one, other):
        raise RuntimeError("the peer drew the same picture twice, so its noise is unknown")
    return difference(one, other) / math.sqrt(2)


def mitsuba(program: str) -> tuple[float, float]:
    """The time to mesh the reference set and render that at 16 samples, and ours to the same noise."""
    use_mitsuba()
    with tempfile.TemporaryDirectory() as folder:
        meshing = timed([program, "mesh", *REFERENCE.split(), "--resolution", "512", "-o", "set.ply"], folder)
        scene = mitsuba_scene([2, 1.5, 4], [0, 0, 0], (1280, 720), 8)
        paint = {"type": "diffuse", "reflectance": linear("cbcbcb")}
        scene["set"] = {"type": "ply", "filename": str(Path(folder, "set.ply")), "bsdf": paint}
        scene["sky"] = {"type": "constant"}
        pictures, times = [], []
        for seed in [1, 2]:
            start = time.perf_counter()
            pictures.append(np.array(mi.render(mi.load_dict(scene), spp=16, seed=seed)))
            times.append(time.perf_counter() - start)
        flags = f"{REFERENCE} {REFERENCE_VIEW} --roughness 1 --method path --environment #ffffff".split()
        own = seconds_to_reach(
            noise_between(*pictures), lambda samples: ours(program, folder, flags, samples)
        )
        return meshing + min(times), own


def mandelbulber(program: str) -> tuple[float, float]:
    """Mandelbulber's time at 32 samples, without its time to start, and ours to the same noise."""
    use_mitsuba()
    with tempfile.TemporaryDirectory() as folder:

        def theirs(width: int, height: int) -> tuple[Picture, float]:
            text = MANDELBULBER_SCENE.replace("WIDTH", str(width)).replace("HEIGHT", str(height))
            Path(folder, "scene.fract").write_text(text)
            command = ["mandelbulber2", "--nogui", "--format", "png", "--output", "theirs.png", "scene.fract"]
            seconds = timed(command, folder)
            # Its levels are amounts of light.
            return np.asarray(Image.open(Path(folder, "theirs.png")).convert("RGB")) / 255, seconds

        (_, starting), (one, first), (other, second) = theirs(8, 8), theirs(320, 240), theirs(320, 240)
        flags = f"{BULB} {BULB_VIEW} --roughness 1 --method path --environment #ffffff --size 320x240".split()
        own = seconds_to_reach(
            noise_between(one, other), lambda samples: ours(program, folder, flags, samples)
        )
        return min(first, second) - starting, own
