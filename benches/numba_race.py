#!/usr/bin/env python3
"""Compares `bifurca sweep` with parallel Numba on the Lyapunov spectra of four published models.

    pip install numba
    python3 benches/numba_race.py target/release/bifurca

Bifurca is timed as a whole process, from its start to its last line of output. Numba is timed without
its compiling, on all cores, with fast arithmetic and a Jacobian written by hand. The script fails unless
the two agree on every exponent, the smallest included.
"""

from __future__ import annotations

import argparse
import csv
import math
import subprocess
import sys
import timeit
from collections.abc import Callable
from dataclasses import dataclass

import numba
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Vector = tuple[float, float, float]
# From the state and the swept parameter: the next state, and the rows of the Jacobian.
Step = Callable[[Vector, float], tuple[Vector, Vector, Vector, Vector]]

TRANSIENT = 1000
STEPS = 5000
# Chaotic orbits part after one different rounding, so their exponents agree only as averages do.
TOLERANCE = 0.03
# Where attractors coexist, the two orbits may also end on different ones.
LEAST_AGREEMENT = 0.95
# A population below this is set to zero, since subnormal numbers would slow Numba down.
VANISHED = 1e-150
NOTHING: Vector = (0.0, 0.0, 0.0)

inlined = numba.njit(inline="always", fastmath=True, error_model="numpy")


@inlined
def rosenzweig_macarthur(state: Vector, capacity: float) -> tuple[Vector, Vector, Vector, Vector]:
    prey, predator, _ = state
    per_total = 1.0 / (prey + 0.7)
    eaten, slope = prey * per_total, 0.7 * predator * per_total * per_total
    crowding, renewal = 2.8 * prey / capacity, 0.3 + 3.5 * eaten
    return (
        (prey * (3.8 - crowding) - 0.9 * eaten * predator, predator * renewal, 0.0),
        (3.8 - 2.0 * crowding - 0.9 * slope, -0.9 * eaten, 0.0),
        (3.5 * slope, renewal, 0.0),
        NOTHING,
    )


@inlined
def ratio_dependent(state: Vector, attack: float) -> tuple[Vector, Vector, Vector, Vector]:
    prey, predator, _ = state
    per_total = 1.0 / (prey + predator)
    p, q = prey * per_total, predator * per_total
    first, second = math.exp(1.0 - prey - attack * q), math.exp(1.5 * p - 0.7)
    return (
        (prey * first, predator * second, 0.0),
        (first * (1.0 - prey + attack * p * q), -attack * first * p * p, 0.0),
        (1.5 * second * q * q, second * (1.0 - 1.5 * p * q), 0.0),
        NOTHING,
    )


@inlined
def food_chain(state: Vector, gamma: float) -> tuple[Vector, Vector, Vector, Vector]:
    prey, predator, top = state
    growth, meals = 2.85 * (1.0 - prey) - 3.14 * predator, gamma * prey * predator
    next_top = 2.54 * predator * top
    return (
        (prey * growth, meals * (prey - top), next_top if abs(next_top) > VANISHED else 0.0),
        (growth - 2.85 * prey, -3.14 * prey, 0.0),
        (gamma * predator * (2.0 * prey - top), gamma * prey * (prey - top), -meals),
        (0.0, 2.54 * top, 2.54 * predator),
    )


@inlined
def hassell(state: Vector, growth: float) -> tuple[Vector, Vector, Vector, Vector]:
    crowd = 1.0 + state[0]
    factor = growth * crowd**-7.5
    return (state[0] * factor, 0.0, 0.0), (factor * (1.0 - 7.5 * state[0] / crowd), 0.0, 0.0), NOTHING, NOTHING


@inlined
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inlined
def normalised(a: Vector) -> tuple[Vector, float]:
    """The direction, and the logarithm of the length."""
    length = math.sqrt(dot(a, a))
    return (a[0] / length, a[1] / length, a[2] / length), math.log(length)


@dataclass(frozen=True)
class Sweep:
    model: str
    step: Step
    parameter: str
    low: float
    high: float
    start: tuple[float, ...]
    fixed: str

    def in_numba(self, count: int) -> Callable[[], Array]:
        """Benettin's method, with the last exponent from the determinant."""
        step, dimension = self.step, len(self.start)

        @numba.njit(fastmath=True, error_model="numpy")
        def spectrum(value: float, state: Vector) -> Vector:
            for _ in range(TRANSIENT):
                state = step(state, value)[0]
            lead, second = (0.48, 0.6, 0.64), (0.8, 0.0, -0.6)
            along, across, volume = 0.0, 0.0, 0.0
            for _ in range(STEPS):
                state, a, b, c = step(state, value)
                if dimension == 1:
                    along += math.log(abs(a[0]))
                    continue
                lead, gain = normalised((dot(a, lead), dot(b, lead), dot(c, lead)))
                along += gain
                if dimension == 2:
                    volume += math.log(abs(cross(a, b)[2]))
                else:
                    x, y, z = dot(a, second), dot(b, second), dot(c, second)
                    share = dot((x, y, z), lead)
                    second, gain = normalised((x - share * lead[0], y - share * lead[1], z - share * lead[2]))
                    across += gain
                    volume += math.log(abs(dot(cross(a, b), c)))
            return along, volume - along - across, across

        @numba.njit(parallel=True)
        def spectra(values: Array, start: Vector) -> Array:
            sums = np.empty((values.size, 3))
            for k in numba.prange(values.size):
                sums[k, 0], sums[k, 1], sums[k, 2] = spectrum(values[k], start)
            return sums

        values, start = np.linspace(self.low, self.high, count), (*self.start, 0.0, 0.0)[:3]
        return lambda: spectra(values, start)[:, : len(self.start)] / STEPS

    def in_bifurca(self, program: str, count: int) -> Callable[[], str]:
        options = {
            "set": self.fixed,
            "start": ",".join(str(x) for x in self.start),
            "vary": f"{self.parameter}={self.low}:{self.high}:{count}",
            "transient": TRANSIENT,
            "steps": STEPS,
        }
        command = [program, "sweep", self.model, *(f"--{name}={value}" for name, value in options.items())]
        return lambda: subprocess.check_output(command, text=True)


SWEEPS = (
    Sweep(
        "rosenzweig-macarthur", rosenzweig_macarthur, "K", 0.41, 0.55, (0.176, 0.5259),
        "r=2.8,b=0.9,c=3.5,m=0.7,H=0.7,h=1",
    ),
    Sweep("ratio-dependent", ratio_dependent, "a", 1.716, 1.74, (0.089, 0.097), "b=0.7,c=1.5"),
    Sweep("food-chain", food_chain, "gamma", 5.4, 8.4, (0.3, 0.2, 0.1), "alpha=2.85,beta=3.14,rho=2.54"),
    Sweep("x' = r x/(1 + x)^b", hassell, "r", 60.0, 200.0, (0.5,), "r=60,b=7.5"),
)


def agreement(table: str, expected: Array) -> float:
    """The share of the rows of Bifurca's `table` whose exponents are all those `expected`, in any order."""
    names = [f"lambda{k + 1}" for k in range(expected.shape[1])]
    got = np.array([[float(row[name] or "nan") for name in names] for row in csv.DictReader(table.splitlines())])
    return float((np.abs(np.sort(got) - np.sort(expected)) < TOLERANCE).all(axis=1).mean())


def milliseconds(work: Callable[[], object], tries: int) -> float:
    return 1e3 * min(timeit.repeat(work, number=1, repeat=tries))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("program", help="the path of a release build of bifurca")
    parser.add_argument("--values", type=int, default=4096, help="how many values the parameter takes")
    parser.add_argument("--tries", type=int, default=5, help="each time is the best of this many")
    options = parser.parse_args()
    print(f"{'model':22}{'Numba':>11}{'Bifurca':>11}{'ratio':>8}{'agree':>8}")
    for sweep in SWEEPS:
        theirs, ours = sweep.in_numba(options.values), sweep.in_bifurca(options.program, options.values)
        # These first runs also do the compiling, and fill the caches.
        share = agreement(ours(), theirs())
        if share < LEAST_AGREEMENT:
            print(f"{sweep.model}: the exponents agree at only {share:.1%} of the values", file=sys.stderr)
            return 1
        slow, fast = milliseconds(theirs, options.tries), milliseconds(ours, options.tries)
        print(f"{sweep.model:22}{slow:8.1f} ms{fast:8.1f} ms{slow / fast:8.1f}{share:8.1%}", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
