"""Five typed formulas that have no kernel of their own, as our flags and as steps for Numba."""

import math
from dataclasses import dataclass

import numba
import numpy as np
from numba_vtk import Parts, Step

F = np.float32
inlined = numba.njit(fastmath=True, inline="always")


@dataclass
class Case:
    """Orbits start at the point, and the bounds are a cube about the origin."""

    formula: str
    step: Step
    iterations: int
    bailout: float
    reach: float
    julia: str | None = None

    def flags(self) -> list[str]:
        sizes = f"--iterations {self.iterations} --bailout {self.bailout} --bounds -{self.reach},{self.reach}"
        return ["--formula", self.formula, *sizes.split(), *(["--julia", self.julia] if self.julia else [])]


@inlined
def cube(z: Parts, _: Parts) -> Parts:
    real, vector = z[0] * z[0], z[1] * z[1] + z[2] * z[2] + z[3] * z[3]
    gain = F(3) * real - vector
    return (
        z[0] * (real - F(3) * vector) + F(0.4),
        gain * z[1] + F(0.3),
        gain * z[2] + F(0.2),
        gain * z[3] - F(0.3),
    )


@inlined
def sine(z: Parts, _: Parts) -> Parts:
    size = max(F(math.sqrt(z[1] * z[1] + z[2] * z[2] + z[3] * z[3])), F(1e-20))
    rising = F(0.5) * F(math.exp(size))
    falling = F(0.25) / rising
    a, gain = F(math.sin(z[0])) * (rising + falling), F(math.cos(z[0])) * (rising - falling) / size
    i, j, k = gain * z[1], gain * z[2], gain * z[3]
    return (
        F(1.3) * a - F(0.5) * i - F(0.4) * j,
        F(1.3) * i + F(0.5) * a + F(0.4) * k,
        F(1.3) * j - F(0.5) * k + F(0.4) * a,
        F(1.3) * k + F(0.5) * j - F(0.4) * i,
    )


@inlined
def bulb(z: Parts, point: Parts) -> Parts:
    radius = F(math.sqrt(z[0] * z[0] + z[1] * z[1] + z[2] * z[2])) + F(1e-12)
    down, around = F(9) * F(math.acos(max(F(-1), min(z[2] / radius, F(1))))), F(9) * F(math.atan2(z[1], z[0]))
    length = F(radius**9)
    across = length * F(math.sin(down))
    x, y = across * F(math.cos(around)) + point[0], across * F(math.sin(around)) + point[1]
    return x, y, length * F(math.cos(down)) + point[2], z[3]


@inlined
def box(z: Parts, point: Parts) -> Parts:
    a = F(2) * max(F(-1), min(z[0], F(1))) - z[0]
    b = F(2) * max(F(-1), min(z[1], F(1))) - z[1]
    c = F(2) * max(F(-1), min(z[2], F(1))) - z[2]
    gain = F(2) / max(F(0.25), min(a * a + b * b + c * c, F(1)))
    return gain * a + point[0], gain * b + point[1], gain * c + point[2], z[3]


@inlined
def sponge(z: Parts, _: Parts) -> Parts:
    a, b, c = abs(z[0]), abs(z[1]), abs(z[2])
    high, low = max(a, max(b, c)), min(a, min(b, c))
    return F(3) * high - F(2), F(3) * (a + b + c - high - low) - F(2), F(1) - abs(F(3) * low - F(1)), z[3]


BULB = """
let r = sqrt(x^2 + y^2 + z^2) + 1e-12
let down = 9acos(min(max(z/r, -1), 1))
let turn = acos(min(max(x/(sqrt(x^2 + y^2) + 1e-12), -1), 1))
let around = 9(if y < 0 then -turn else turn)
x' = r^9*sin(down)*cos(around) + re(point)
y' = r^9*sin(down)*sin(around) + im(point)
z' = r^9*cos(down) + imj(point)
"""
BOX = """
let a = 2min(max(x, -1), 1) - x; let b = 2min(max(y, -1), 1) - y; let d = 2min(max(z, -1), 1) - z
let gain = 2/min(max(a^2 + b^2 + d^2, 0.25), 1)
x' = gain*a + re(point); y' = gain*b + im(point); z' = gain*d + imj(point)
"""
SPONGE = """
let high = max(abs(x), max(abs(y), abs(z))); let low = min(abs(x), min(abs(y), abs(z)))
x' = 3high - 2; y' = 3(abs(x) + abs(y) + abs(z) - high - low) - 2; z' = 1 - abs(3low - 1)
"""
CASES = {
    "cube": Case("z^3 + c", cube, 10, 2, 1.5, "0.4,0.3,0.2,-0.3"),
    "sine": Case("c*sin(z)", sine, 8, 4, 2.5, "1.3,0.5,0.4,0"),
    "bulb": Case(BULB, bulb, 8, 2, 1.25),
    "box": Case(BOX, box, 12, 100, 6.1),
    "sponge": Case(SPONGE, sponge, 4, 2, 1.1),
}
