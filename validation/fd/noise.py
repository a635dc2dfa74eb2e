"""Noise on fluid at rest must decay over the riblet wall wherever it does over a smooth one."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np
from scipy.optimize import brentq

from horbc.validation.fd.host import EXPLICIT, IMPLICIT, NORMAL_IMPLICIT, Case, Outcome, Probe
from horbc.validation.hosts import Check

# In riblet spacings and s²/ν.
WIDTHS = (0.1, 0.25, 1.0, 4.0)
FIRST_CELLS = (0.01, 0.05, 0.2)
STEPS = (1e-5, 1e-4, 1e-3, 1e-2)
_CELLS = (6, 6, 12)
_HEIGHT = 2.4
_ROUND_OFF = 1e-12


def _stretching(first_cell: float) -> float:
    def excess(factor: float) -> float:
        inner = np.tanh(factor * (1 - 2 / _CELLS[2])) / np.tanh(factor)
        return _HEIGHT * (1 - inner) / 2 - first_cell

    return float(brentq(excess, 1e-3, 10)) if excess(1e-3) > 0 else 0.0


def cases(*, quick: bool) -> Iterator[Case]:
    """The whole range, or only its corners."""
    widths, first_cells, steps = (
        (each[0], each[-1]) if quick else each for each in (WIDTHS, FIRST_CELLS, STEPS)
    )
    for dx, dy, first_cell, dt, diffusion in product(
        widths, widths, first_cells, steps, (EXPLICIT, NORMAL_IMPLICIT, IMPLICIT)
    ):
        box = (_CELLS[0] * dx, _CELLS[1] * dy, _HEIGHT)
        yield Case(_CELLS, box, dt, 400, _stretching(first_cell), diffusion=diffusion)


def late_growth(outcome: Outcome) -> float:
    """The last quarter's largest speed over that of the quarter before, or of the first step."""
    _, _, before, last = (part.max() for part in np.array_split(outcome.speed, 4))
    growth = last / min(before, outcome.speed[0])
    return float(growth) if np.isfinite(growth) else np.inf


def noise_checks(probe: Probe, order: int, *, quick: bool) -> Iterator[Check]:
    noise = np.random.default_rng(order).standard_normal((3, *_CELLS))
    growths, divergences, fluxes = [], [], []
    for case in cases(quick=quick):
        outcome = probe.run(case, noise)
        growth = late_growth(outcome)
        if growth >= 1:
            smooth = probe.run(replace(case, riblets=(False, False)), noise)
            if late_growth(smooth) >= 1:
                continue
        smallest_cell = min(outcome.faces[1], *np.divide(case.box, case.cells))
        growths.append(growth)
        divergences.append(outcome.divergence.max() * smallest_cell)
        fluxes.append(outcome.net_flux.max())
    name = f"order {order} noise"
    worst = max(growths)
    yield Check(f"{name}: worst late growth of {len(growths)} cases", worst, "below 1", worst < 1)
    for what, values in (("divergence times cell size", divergences), ("net wall flux", fluxes)):
        largest = float(np.max(values))
        yield Check(f"{name}: {what}", largest, f"below {_ROUND_OFF:g}", largest < _ROUND_OFF)
