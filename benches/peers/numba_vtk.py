"""The peer of the mesher: the reference set sampled by Numba and contoured by VTK's Flying Edges."""

import time

import numba
import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk

C = np.array([-0.08, 0.0, -0.8, -0.03], np.float32)
ITERATIONS = 12
BAILOUT_SQUARED = np.float32(4)


@numba.njit(parallel=True, fastmath=True)
def fill(volume: np.ndarray, ticks: np.ndarray, c: np.ndarray) -> None:
    """Stores each orbit's last squared magnitude."""
    count = len(ticks)
    for plane in numba.prange(count):
        for row in range(count):
            for column in range(count):
                a, i, j, k = ticks[column], ticks[row], ticks[plane], np.float32(0)
                squared = a * a + i * i + j * j
                for _ in range(ITERATIONS):
                    if squared > BAILOUT_SQUARED:
                        break
                    double = a + a
                    a = a * a - i * i - j * j - k * k + c[0]
                    i, j, k = double * i + c[1], double * j + c[2], double * k + c[3]
                    squared = a * a + i * i + j * j + k * k
                volume[plane, row, column] = squared


def best_seconds(resolution: int, runs: int) -> float:
    """The best time to a mesh with normals, on all cores, with the code compiled and the volume allocated."""
    vtk.vtkSMPTools.SetBackend("STDThread")
    ticks = np.linspace(-1.5, 1.5, resolution + 1, dtype=np.float32)
    volume = np.empty([len(ticks)] * 3, np.float32)

    def run() -> float:
        start = time.perf_counter()
        fill(volume, ticks, C)
        grid = vtk.vtkImageData()
        grid.SetDimensions(*volume.shape)
        grid.SetSpacing(*[3 / resolution] * 3)
        grid.GetPointData().SetScalars(numpy_to_vtk(volume.ravel()))
        contour = vtk.vtkFlyingEdges3D()
        contour.SetInputData(grid)
        contour.SetValue(0, float(BAILOUT_SQUARED))
        contour.ComputeNormalsOn()
        contour.ComputeScalarsOff()
        contour.Update()
        seconds = time.perf_counter() - start
        if contour.GetOutput().GetNumberOfPolys() < resolution**2:
            raise RuntimeError("the peer did not mesh the set")
        return seconds

    run()
    return min(run() for _ in range(runs))
