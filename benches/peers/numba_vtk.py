"""The peer of the mesher: a set sampled by Numba and contoured by VTK's Flying Edges."""

import time
from collections.abc import Callable
from typing import TypeAlias

import numba
import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk

Parts: TypeAlias = tuple[np.float32, np.float32, np.float32, np.float32]
# From z and the point, the next z.
Step: TypeAlias = Callable[[Parts, Parts], Parts]


@numba.njit(fastmath=True, inline="always")
def reference(z: Parts, _: Parts) -> Parts:
    double, real = z[0] + z[0], z[0] * z[0] - z[1] * z[1] - z[2] * z[2] - z[3] * z[3]
    return (
        real - np.float32(0.08),
        double * z[1],
        double * z[2] - np.float32(0.8),
        double * z[3] - np.float32(0.03),
    )


def best_run(
    step: Step, iterations: int, bailout: float, reach: float, cells: int, runs: int
) -> tuple[float, int]:
    """The best time to a mesh with normals, and its triangles.

    It is on all cores, with the code compiled and the volume allocated.
    """
    limit = np.float32(bailout * bailout)

    @numba.njit(parallel=True, fastmath=True)
    def fill(volume: np.ndarray, ticks: np.ndarray) -> None:
        """Stores each orbit's last squared magnitude."""
        for plane in numba.prange(len(ticks)):
            for row in range(len(ticks)):
                for column in range(len(ticks)):
                    z = point = ticks[column], ticks[row], ticks[plane], np.float32(0)
                    squared = z[0] * z[0] + z[1] * z[1] + z[2] * z[2]
                    for _ in range(iterations):
                        if squared > limit:
                            break
                        z = step(z, point)
                        squared = z[0] * z[0] + z[1] * z[1] + z[2] * z[2] + z[3] * z[3]
                    volume[plane, row, column] = squared

    vtk.vtkSMPTools.SetBackend("STDThread")
    ticks = (reach * (np.arange(1, 2 * cells, 2) / cells - 1)).astype(np.float32)
    volume = np.empty([cells] * 3, np.float32)

    def run() -> tuple[float, int]:
        start = time.perf_counter()
        fill(volume, ticks)
        grid = vtk.vtkImageData()
        grid.SetDimensions(*volume.shape)
        grid.SetSpacing(*[2 * reach / cells] * 3)
        grid.GetPointData().SetScalars(numpy_to_vtk(volume.ravel()))
        contour = vtk.vtkFlyingEdges3D()
        contour.SetInputData(grid)
        contour.SetValue(0, float(limit))
        contour.ComputeNormalsOn()
        contour.ComputeScalarsOff()
        contour.Update()
        return time.perf_counter() - start, contour.GetOutput().GetNumberOfPolys()

    if run()[1] < cells**2:
        raise RuntimeError("the peer did not mesh the set")
    return min(run() for _ in range(runs))


def reference_seconds(cells: int, runs: int) -> float:
    return best_run(reference, 12, 2, 1.5, cells, runs)[0]
