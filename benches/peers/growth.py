"""Time and memory of whole runs of the program, at a usual size and at a far larger one."""

import subprocess
import tempfile
import time
from dataclasses import dataclass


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


JOBS = [
    # Samples follow the volume. Triangles follow the surface, which gains detail as well.
    Job("mesh", "mesh reference --dry-run --resolution", ("512", "2048"), 64, 17),
    Job("picture", "render julia --samples 1 -o a.png --size", ("1920x1080", "7680x4320"), 16, 16),
    Job("video", "animate tumble --size 160x120 --samples 1 -o a.mp4 --frames", ("200", "2000"), 10, 1),
]


def cost(program: str, job: Job, size: str) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        # Not this process's own child, whose peak would begin at that of Numba and VTK.
        command = ["time", "-f", "%M", program, "--quiet", *job.command.split(), size]
        report = subprocess.run(command, cwd=folder, check=True, capture_output=True).stderr
        return Cost(time.perf_counter() - start, 1024 * float(report))


def film_bytes(program: str) -> float:
    """The peak memory of a path-traced picture with all passes, at the worse of two sample counts."""
    passes = "--passes depth,normal,position,albedo,id"
    job = Job(
        "film", f"render julia --method path --size 3840x2160 {passes} -o a.exr --samples", ("1", "8"), 8, 1
    )
    return max(cost(program, job, samples).peak_bytes for samples in job.sizes)
