"""Runs our benchmarks and their peers in one go, and prints a table of ratios and targets."""

import json
import subprocess
import sys
from dataclasses import dataclass

import numba_vtk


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
        scale = 1e3 if self.unit == "ms" else 1e-6
        measured = f"{self.top * scale:.1f} / {self.bottom * scale:.1f} {self.unit}"
        target = f"{'at most' if self.is_ceiling else 'at least'} {self.target}"
        verdict = "" if self.is_met() else " (missed)"
        return f"| {self.work} | {measured} | {self.top / self.bottom:.2f} | {target}{verdict} |"


def run_bench(name: str) -> dict[str, float]:
    command = ["cargo", "bench", "--no-default-features", "--features", "cli", "--bench", name]
    output = subprocess.run([*command, "--", "--json"], check=True, stdout=subprocess.PIPE).stdout
    figures: dict[str, float] = json.loads(output)
    return figures


def mesh_ratios() -> list[Ratio]:
    ours = run_bench("mesh")
    print(f"Vector instructions: {ours['simd']}", file=sys.stderr)
    one_thread = ours["reference_512_one_thread"]
    ratios = [
        Ratio("Numba + VTK / ours, 512 cells", numba_vtk.best_seconds(512, 5), ours["reference_512"], 5),
        Ratio("Numba + VTK / ours, 128 cells", numba_vtk.best_seconds(128, 50), ours["reference_128"], 5),
        Ratio("interpreter / kernel, whole mesh", ours["interpreter_512_one_thread"], one_thread, 3, True),
        Ratio("interpreter / kernel, orbits", ours["orbits_interpreter"], ours["orbits_kernel"], 3, True),
        Ratio(
            "`sine`: f64 / vector", ours["sine_128_scalar_one_thread"], ours["sine_128_vector_one_thread"], 4
        ),
        Ratio("one thread / two", one_thread, ours["reference_512_two_threads"], 1.7),
    ]
    if peak := ours.get("peak_bytes_1024"):
        ratios.append(Ratio("peak memory / mesh, 1024 cells", peak, ours["mesh_bytes_1024"], 2, True, "MB"))
    return ratios


def main() -> int:
    ratios = mesh_ratios()
    print("| Work | Measured | Ratio | Target |\n|---|---|---|---|")
    print("\n".join(ratio.row() for ratio in ratios))
    return 0 if all(ratio.is_met() for ratio in ratios) else 1


if __name__ == "__main__":
    sys.exit(main())
