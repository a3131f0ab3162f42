"""Five typed formulas that have no kernel of their own, as our flags and as steps for Numba."""

import math
from dataclasses import dataclass
from typing import TypeVar

import numba
import numpy as np
from numba_vtk import Parts, Step

F = np.float32
Function = TypeVar("Function")
CUBE_C, SINE_C = (F(0.4), F(0.3), F(0.2), F(-0.3)), (F(1.3), F(0.5), F(0.4), F(0))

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


def inlined(function: Function) -> Function:
    compiled: Function = numba.njit(fastmath=True, inline="always")(function)
    return compiled


@inlined
def lifted(real: np.float32, multiple: np.float32, z: Parts) -> Parts:
    """`real` plus a `multiple` of the vector part of `z`, as any function of one quaternion is."""
    return real, multiple * z[1], multiple * z[2], multiple * z[3]


@inlined
def squared_length(a: np.float32, b: np.float32, c: np.float32) -> np.float32:
    return a * a + b * b + c * c


@inlined
def clamped(value: np.float32, low: float, high: float) -> np.float32:
    return max(F(low), min(value, F(high)))


@inlined
def added(p: Parts, q: Parts) -> Parts:
    return p[0] + q[0], p[1] + q[1], p[2] + q[2], p[3] + q[3]


@inlined
def multiplied(p: Parts, q: Parts) -> Parts:
    return (
        p[0] * q[0] - p[1] * q[1] - p[2] * q[2] - p[3] * q[3],
        p[0] * q[1] + p[1] * q[0] + p[2] * q[3] - p[3] * q[2],
        p[0] * q[2] + p[2] * q[0] + p[3] * q[1] - p[1] * q[3],
        p[0] * q[3] + p[3] * q[0] + p[1] * q[2] - p[2] * q[1],
    )


@inlined
def cube(z: Parts, _: Parts) -> Parts:
    real, vector = z[0] * z[0], squared_length(z[1], z[2], z[3])
    return added(lifted(z[0] * (real - F(3) * vector), F(3) * real - vector, z), CUBE_C)


@inlined
def sine(z: Parts, _: Parts) -> Parts:
    size = F(math.sqrt(squared_length(z[1], z[2], z[3]))) + F(1e-20)
    rising = F(0.5) * F(math.exp(size))
    cosh, sinh = rising + F(0.25) / rising, rising - F(0.25) / rising
    return multiplied(SINE_C, lifted(F(math.sin(z[0])) * cosh, F(math.cos(z[0])) * sinh / size, z))


@inlined
def bulb(z: Parts, point: Parts) -> Parts:
    radius = F(math.sqrt(squared_length(z[0], z[1], z[2]))) + F(1e-12)
    down, around = F(9) * F(math.acos(clamped(z[2] / radius, -1, 1))), F(9) * F(math.atan2(z[1], z[0]))
    length = F(radius**9)
    across, height = length * F(math.sin(down)), length * F(math.cos(down))
    return added((across * F(math.cos(around)), across * F(math.sin(around)), height, z[3]), point)


@inlined
def box(z: Parts, point: Parts) -> Parts:
    a = F(2) * clamped(z[0], -1, 1) - z[0]
    b = F(2) * clamped(z[1], -1, 1) - z[1]
    c = F(2) * clamped(z[2], -1, 1) - z[2]
    gain = F(2) / clamped(squared_length(a, b, c), 0.25, 1)
    return added((gain * a, gain * b, gain * c, z[3]), point)


@inlined
def sponge(z: Parts, _: Parts) -> Parts:
    a, b, c = abs(z[0]), abs(z[1]), abs(z[2])
    high, low = max(a, max(b, c)), min(a, min(b, c))
    return F(3) * high - F(2), F(3) * (a + b + c - high - low) - F(2), F(1) - abs(F(3) * low - F(1)), z[3]


CASES = {
    "cube": Case("z^3 + c", cube, 10, 2, 1.5, "0.4,0.3,0.2,-0.3"),
    "sine": Case("c*sin(z)", sine, 8, 4, 2.5, "1.3,0.5,0.4,0"),
    "bulb": Case(BULB, bulb, 8, 2, 1.25),
    "box": Case(BOX, box, 12, 100, 6.1),
    "sponge": Case(SPONGE, sponge, 4, 2, 1.1),
}

# The catalogue's names for three of them, with the flags that make the same set.
ENTRIES = {
    "bulb": ["mandelbulb", "--mandelbrot", "--param", "power=9"],
    "box": ["mandelbox", "--mandelbrot"],
    "sponge": ["menger"],
}
