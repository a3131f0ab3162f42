"""Runs our benchmarks and their peers in one go, and prints a table of ratios and targets."""

import json
import math
import os
import subprocess
import sys
from dataclasses import dataclass, replace
from pathlib import Path

import growth
import mandelbulber
import numba_vtk
import path_tracers
import suite
import tracers

SCALES = {"ms": 1e3, "µs": 1e6, "MB": 1e-6, "rays": 1, "boxes": 1, "scenes": 1, "of white": 1}

PROGRAM = str(Path(os.environ.get("CARGO_TARGET_DIR", "target"), "release", "hyperfractal").resolve())
# What counts as growing no faster than the job.
SLACK = 1.25


@dataclass
class Ratio:
    work: str
    top: float
    bottom: float
    target: float
    is_ceiling: bool = False
    unit: str = "ms"

    def is_met(self) -> bool:
        ratio = self.top / self.bottom
        return ratio <= self.target if self.is_ceiling else ratio >= self.target

    def row(self) -> str:
        scale = SCALES[self.unit]
        measured = f"{self.top * scale:.4g} / {self.bottom * scale:.4g} {self.unit}"
        target = f"{'at most' if self.is_ceiling else 'at least'} {self.target}"
        verdict = "" if self.is_met() else " (missed)"
        return f"| {self.work} | {measured} | {self.top / self.bottom:.2f} | {target}{verdict} |"


def run_bench(name: str, with_bevy: bool = False) -> dict[str, float]:
    # Those with Bevy share the tests' build of it. Their figures can only be better in a release build.
    build = (
        ["--workspace", "--profile", "dev"] if with_bevy else ["--no-default-features", "--features", "cli"]
    )
    command = ["cargo", "bench", *build, "--bench", name]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    figures: dict[str, float] = json.loads(output)
    return figures


def mesh_ratios() -> list[Ratio]:
    ours = run_bench("mesh")
    one_thread = ours["reference_512_one_thread"]
    sine = ours["sine_128_scalar_one_thread"], ours["sine_128_vector_one_thread"]
    ratios = [
        Ratio(
            "Numba + VTK / ours, 512 cells", numba_vtk.reference_seconds(512, 5), ours["reference_512"], 10
        ),
        Ratio(
            "Numba + VTK / ours, 128 cells", numba_vtk.reference_seconds(128, 50), ours["reference_128"], 5
        ),
        Ratio("general path / kernel, whole mesh", ours["general_512_one_thread"], one_thread, 3, True),
        Ratio("general path / kernel, orbits", ours["orbits_general"], ours["orbits_kernel"], 3, True),
        Ratio("`sine`: f64 / vector", *sine, 4),
        Ratio("`sine`: interpreter / machine code", ours["sine_128_interpreter_one_thread"], sine[1], 1),
        Ratio("new text to a mesh / allowance", ours["first_mesh"], 10e-3, 1, True),
        Ratio("one thread / two", one_thread, ours["reference_512_two_threads"], 1.7),
        Ratio("the slowest binding / allowance", run_bench("binding")["slowest"], 20e-6, 1, True, "µs"),
    ]
    if peak := ours.get("peak_bytes_1024"):
        ratios.append(Ratio("peak memory / mesh, 1024 cells", peak, ours["mesh_bytes_1024"], 1.5, True, "MB"))
    return ratios


def mesh_report(flags: list[str]) -> dict[str, float]:
    command = [PROGRAM, "mesh", *flags, "--resolution", "256", "--dry-run", "--repeat", "5", "--json"]
    report: dict[str, float] = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    return report


def suite_ratios() -> list[Ratio]:
    ratios = []
    for name, case in suite.CASES.items():
        theirs, triangles = numba_vtk.best_run(case.step, case.iterations, case.bailout, case.reach, 256, 5)
        report = mesh_report(case.flags())
        # Only ours is closed where it meets the bounds.
        if not 0.95 < report["triangles"] / triangles < 1.05:
            raise RuntimeError(f"the two programs did not mesh the same {name}")
        ratios.append(Ratio(f"Numba + VTK / ours, {name} at 256 cells", theirs, report["seconds"], 3))
    theirs, ours = (
        math.prod(times) ** (1 / len(ratios))
        for times in zip(*((it.top, it.bottom) for it in ratios), strict=True)
    )
    return [*ratios, Ratio("the geometric mean of those", theirs, ours, 5)]


def folds_ratios() -> list[Ratio]:
    ratios = []
    for name, entry in suite.ENTRIES.items():
        case = suite.CASES[name]
        both = [case.flags(), [*replace(case, formula=entry[0]).flags(), *entry[1:]]]
        # They take turns, since the machine's speed drifts.
        rounds = [[mesh_report(flags) for flags in both] for _ in range(3)]
        if not 0.99 < rounds[0][0]["triangles"] / rounds[0][1]["triangles"] < 1.01:
            raise RuntimeError(f"`{entry[0]}` is not the suite's {name}")
        spelt, named = (min(report["seconds"] for report in reports) for reports in zip(*rounds, strict=True))
        ratios.append(Ratio(f"the suite's {name} / `{entry[0]}`, 256 cells", spelt, named, 1))
    return ratios


def examples_ratios() -> list[Ratio]:
    found = mandelbulber.compare(PROGRAM, int(os.environ.get("TIME_EVERY", "1")))
    return [
        Ratio("Mandelbulber's examples that open / 140", found.opened, 140, 1, unit="scenes"),
        Ratio("those with its geometry / those that open", found.alike, found.opened, 0.9, unit="scenes"),
        Ratio("Mandelbulber / ours, their geometric mean", found.their_seconds, found.our_seconds, 5),
    ]


def query_ratios() -> list[Ratio]:
    ours = run_bench("queries", with_bevy=True)
    # For `distance`, a tenth of the first release's times.
    allowances = {"julia": (12.2e-3, 1e-3), "sine": (102.3e-3, 5e-3), "barnsley": (1102.8e-3, 20e-3)}
    return [
        Ratio(f"1,000 times `{kind}` on `{name}` / allowance", ours[f"{kind}_{name}"], allowance, 1, True)
        for name, both in allowances.items()
        for kind, allowance in zip(["distance", "bounds"], both, strict=True)
    ]


def level_ratios() -> list[Ratio]:
    ours, frame = run_bench("level", with_bevy=True), 1 / 60
    allowances = {
        **{key: 2e-3 for key in ours if key.startswith("contacts_")},
        **{key: 3 * frame for key in ours if "_hole_" in key},
        **{key: 0.5 for key in ours if key.startswith("crowd_")},
        "flight_99": 2e-3,
    }
    ratios = [Ratio(f"{key} / allowance", ours[key], most, 1, True) for key, most in allowances.items()]
    for mode in ["chunks", "mesh"]:
        holes = ours[f"last_hole_{mode}"], ours[f"first_hole_{mode}"]
        ratios.append(Ratio(f"the 1,000th hole / the first, {mode}", *holes, 2, True))
    if peak := ours.get("flight_peak_bytes"):
        half_way = ours["flight_peak_bytes_half_way"]
        ratios.append(Ratio("memory after a flight / half way", peak, half_way, SLACK, True, "MB"))
    return ratios


def picture_ratios() -> list[Ratio]:
    methods, shader = run_bench("methods"), run_bench("shader", with_bevy=True)
    wrong = methods["distance_wrong_rays"], methods["step_wrong_rays"]
    return [
        *(
            Ratio(f"POV-Ray / ours, {name}", *tracers.povray(PROGRAM, name), target)
            for name, target in zip(tracers.POV_SETS, [25, 10, 10], strict=True)
        ),
        Ratio("Mandelbulber / ours, the exact bulb", *tracers.mandelbulber(PROGRAM, 0), 5),
        Ratio("the same, with a detail of 1", *tracers.mandelbulber(PROGRAM, 1), 5),
        Ratio("`step` / `distance`, time", methods["step"], methods["distance"], 5),
        Ratio("`distance` / `step`, wrong rays", *wrong, 1, True, "rays"),
        Ratio("generated / hand-written shader", shader["generated"], shader["by_hand"], 1.25, True),
        Ratio("the same, of the Mandelbulb", shader["bulb_generated"], shader["bulb_by_hand"], 1.25, True),
    ]


def light_ratios() -> list[Ratio]:
    regions = path_tracers.brightness_by_region(PROGRAM).items()
    work = "the brighter / the darker of Mitsuba and ours"
    return [Ratio(f"{work}, {name}", max(both), min(both), 1.03, True, "of white") for name, both in regions]


def path_ratios() -> list[Ratio]:
    return [
        Ratio("Mandelbulber's Monte Carlo / ours, to the same noise", *path_tracers.mandelbulber(PROGRAM), 5),
        Ratio("meshing and Mitsuba / ours, to the same noise", *path_tracers.mitsuba(PROGRAM), 1),
        Ratio(
            "memory at 3840 by 2160 with all passes / allowance",
            growth.film_bytes(PROGRAM),
            1.5e9,
            1,
            True,
            "MB",
        ),
    ]


def other_ratios() -> list[Ratio]:
    lab, files, frames = run_bench("lab"), run_bench("files"), run_bench("frames", with_bevy=True)
    counts = sorted([lab["count"], lab["count_plain"]])
    ratios = [
        Ratio("plain loop / ours, 4D box count", lab["boxes_plain"], lab["boxes"], 20),
        Ratio("the larger count / the smaller", counts[1], counts[0], 1.02, True, "boxes"),
        Ratio("plain loop / ours, plane", lab["plane_plain"], lab["plane"], 8),
        Ratio("writing STL / meshing, 512 cells", files["stl"], files["meshing"], 3, True),
        Ratio("writing GLB / meshing, 512 cells", files["glb"], files["meshing"], 3, True),
        Ratio("a frame / a warm still", files["frame"], files["still"], 1.1, True),
        Ratio("plugin, 201 fractals at rest / allowance", frames["idle"], 0.5e-3, 1, True),
        Ratio("plugin, one of them morphing / allowance", frames["morphing"], 2e-3, 1, True),
        Ratio("2,000 fractals / 200, at rest", frames["idle_2000"], frames["idle"], SLACK * 10, True),
        Ratio("the same, one morphing", frames["morphing_2000"], frames["morphing"], SLACK * 10, True),
        Ratio("viewer while meshing / allowance", frames["viewer_meshing"], 4e-3, 1, True),
        Ratio("viewer while exporting / allowance", frames["viewer_exporting"], 4e-3, 1, True),
    ]
    if peak := frames.get("peak_bytes_2000"):
        work = "2,000 fractals / 200, memory"
        ratios.append(Ratio(work, peak, frames["peak_bytes"], SLACK * 10, True, "MB"))
    return ratios


def growth_ratios() -> list[Ratio]:
    ratios = []
    for job in growth.JOBS:
        usual, large = (growth.cost(PROGRAM, job, size) for size in job.sizes)
        work = f"{job.name}, {job.sizes[1]} / {job.sizes[0]}"
        ratios += [
            Ratio(f"{work}: time", large.seconds, usual.seconds, SLACK * job.most_time, True),
            Ratio(f"{work}: memory", large.peak_bytes, usual.peak_bytes, SLACK * job.most_memory, True, "MB"),
        ]
    return ratios


def main() -> int:
    groups = [mesh_ratios, suite_ratios, picture_ratios, query_ratios, level_ratios]
    groups += [folds_ratios, examples_ratios, light_ratios, path_ratios, other_ratios, growth_ratios]
    by_name = {group.__name__.removesuffix("_ratios"): group for group in groups}
    if unknown := set(sys.argv[1:]) - by_name.keys():
        sys.exit(f"unknown groups {sorted(unknown)}; choose from {list(by_name)}")
    subprocess.run(["cargo", "build", "--release", "--no-default-features", "--features", "cli"], check=True)
    ratios = [ratio for name in sys.argv[1:] or by_name for ratio in by_name[name]()]
    print("| Work | Measured | Ratio | Target |\n|---|---|---|---|")
    print("\n".join(ratio.row() for ratio in ratios))
    return 0 if all(ratio.is_met() for ratio in ratios) else 1


if __name__ == "__main__":
    sys.exit(main())
