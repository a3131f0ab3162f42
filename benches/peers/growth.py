"""Time and memory of whole runs of the program, at a usual size and at a far larger one."""

import math
import random
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PIL import Image


@dataclass
class Cost:
    seconds: float
    peak_bytes: float


@dataclass
class Job:
    name: str
    command: str
    sizes: tuple[str, str]
    most_time: float
    """How many times as much work the larger one is."""
    most_memory: float
    """How many times as much it has to hold."""
    inputs: Callable[[str, Path, str], list[str]] = lambda _program, _folder, size: [size]
    """Writes the files that a run of some size reads, and gives the command's last words."""


def places(count: int) -> list[str]:
    rng = random.Random(0)
    return [", ".join(f"{rng.uniform(-1, 1):.4f}" for _ in range(3)) for _ in range(count)]


def points_file(_program: str, folder: Path, count: str) -> list[str]:
    (folder / "points.csv").write_text("\n".join(places(int(count))))
    return ["points.csv"]


def scene_with_holes(_program: str, folder: Path, count: str) -> list[str]:
    hole = "(operation: Subtract, kind: Sphere, radius: 0.02, center: ({}))"
    holes = ", ".join(map(hole.format, places(int(count))))
    (folder / "holes.ron").write_text(f"(fractals: [(slice: (shapes: [{holes}]))])")
    return ["holes.ron"]


def environment_file(_program: str, folder: Path, pixels: str) -> list[str]:
    height = math.isqrt(int(pixels) // 2)
    Image.effect_noise((2 * height, height), 40).convert("RGB").save(folder / "sky.png")
    return ["sky.png"]


def shard_files(program: str, folder: Path, count: str) -> list[str]:
    names = [f"share_{index}.exr" for index in range(int(count))]
    for index, name in enumerate(names):
        line = f"--quiet render julia --size 1920x1080 --samples 1 --shard {index}/{count} -o {name}"
        subprocess.run([program, *line.split()], cwd=folder, check=True)
    return names


JOBS = [
    # Samples follow the volume. Triangles follow the surface, which gains detail as well.
    Job("mesh", "mesh reference --dry-run --resolution", ("512", "2048"), 64, 17),
    Job("picture", "render julia --samples 1 -o a.png --size", ("1920x1080", "7680x4320"), 16, 16),
    Job("video", "animate tumble --size 160x120 --samples 1 -o a.mp4 --frames", ("200", "2000"), 10, 1),
    Job("path tracing", "render gold --method path --size 480x360 -o a.png --samples", ("16", "160"), 10, 1),
    Job("fog", "render julia --fog 0.2 --samples 4 -o a.png --size", ("320x180", "1280x720"), 16, 16),
    Job("thickened mesh", "mesh julia --thicken 0.03 --dry-run --resolution", ("192", "432"), 11.4, 5.1),
    Job("baked maps", "mesh julia --triangles 3000 -o a.glb --bake", ("1024", "4096"), 16, 16),
    Job("baked triangles", "mesh julia --bake 1024 -o a.glb --triangles", ("3000", "30000"), 10, 10),
    Job("holes", "mesh --resolution 128 --dry-run", ("1000", "10000"), 10, 10, scene_with_holes),
    Job("probes", "probe julia --points-file", ("100000", "1000000"), 10, 10, points_file),
    Job(
        "environment",
        "render --size 320x180 -o a.png --environment",
        ("524288", "8388608"),
        16,
        16,
        environment_file,
    ),
    Job("merging", "merge -o a.png", ("4", "40"), 10, 1, shard_files),
]


def cost(program: str, job: Job, size: str) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        words = [*job.command.split(), *job.inputs(program, Path(folder), size)]
        start = time.perf_counter()
        # Not this process's own child, whose peak would begin at that of Numba and VTK.
        command = ["time", "-f", "%M", program, "--quiet", *words]
        report = subprocess.run(command, cwd=folder, check=True, capture_output=True).stderr
        return Cost(time.perf_counter() - start, 1024 * float(report))


def film_bytes(program: str) -> float:
    """The peak memory of a path-traced picture with all passes, at the worse of two sample counts."""
    passes = "--passes depth,normal,position,albedo,id"
    job = Job(
        "film", f"render julia --method path --size 3840x2160 {passes} -o a.exr --samples", ("1", "8"), 8, 1
    )
    return max(cost(program, job, samples).peak_bytes for samples in job.sizes)
