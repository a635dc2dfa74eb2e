"""Noise on fluid at rest: the range of grids and steps, and the test in the spectral example."""

from dataclasses import dataclass
from itertools import product
from types import SimpleNamespace
from typing import Any

import numpy as np

from horbc.validation.exports import import_export, request_for
from horbc.validation.hosts import Check, at_most
from horbc_core.arrays import Array
from horbc_core.coefficients import Coefficients

HALF_HEIGHT = 2.0
ROUND_OFF = 1e-12


@dataclass(frozen=True)
class NoiseRange:
    """In riblet periods and viscous times."""

    orders: tuple[int, ...] = (1, 2, 3)
    cells: tuple[float, ...] = (0.1, 0.25, 1, 4)
    first_cells: tuple[float, ...] = (0.01, 0.05, 0.2)
    steps: tuple[float, ...] = (1e-5, 1e-4, 1e-3, 1e-2)

    @classmethod
    def of(cls, *, quick: bool) -> "NoiseRange":
        return cls((3,), (0.1, 4), (0.01, 0.2), (1e-5, 1e-2)) if quick else cls()

    @property
    def sizes(self) -> list[int]:
        """Numbers of Chebyshev modes whose first Lobatto point lies at each first cell."""
        return [round(np.pi / np.arccos(1 - z / HALF_HEIGHT)) + 1 for z in self.first_cells]

    @property
    def modes(self) -> Array:
        """Pairs of each grid's shortest wave, a long wave and none. The mean mode comes first."""
        wavenumbers = [0, 0.2, *(np.pi / cell for cell in self.cells)]
        return np.array(list(product(wavenumbers, repeat=2)))


def decay_check(name: str, growth: list[float]) -> Check:
    largest = float(np.max(growth))
    return Check(name, largest, "< 0", largest < 0)


def noise_checks(coefficients: Coefficients, *, quick: bool) -> list[Check]:
    """Every eigenvalue of a step's own matrix, so no slowly growing mode can hide."""
    cases = NoiseRange.of(quick=quick)
    growth, divergence, flux = [], [], []
    for order in cases.orders:
        export = import_export("spectral", request_for(coefficients, order), "example")
        forms = export.example_forms
        kinds = {forms.Mean: cases.modes[:1]} | dict.fromkeys(
            (forms.Primitive, forms.Vorticity), cases.modes[1:]
        )
        for (kind, modes), size in product(kinds.items(), cases.sizes):
            form = kind(*modes.T, 1.0, size, HALF_HEIGHT)
            backward_euler = ((0, 1, 1, 0),)
            for dt, scheme in product(cases.steps, (backward_euler, export.example.SUBSTEPS)):
                matrices = _step_matrices(export, form, scheme, dt)
                growth.append(np.log(abs(np.linalg.eigvals(matrices)).max()) / dt)
                u = _velocity_from_noise(export, form, matrices)
                slopes = [forms.times(d, u[:, axis]) for axis, d in enumerate(form.d)]
                if kind is forms.Mean:
                    flux.append(abs(form.ends @ u[0, 2]).max() / abs(u).max())
                else:
                    divergence.append(abs(np.sum(slopes, axis=0)).max() / np.abs(slopes).max())
    return [
        decay_check("noise: largest growth rate, in nu/s^2", growth),
        at_most("noise: divergence over its largest term", divergence, ROUND_OFF),
        at_most("noise: net wall flux over the largest velocity", flux, ROUND_OFF),
    ]


def _step_matrices(export: SimpleNamespace, form: Any, scheme: Any, dt: float) -> Array:
    size = form.mass.shape[-1] + export.example_stage.STATES
    flow = np.eye(size)[:, None, :].repeat(len(form.k1), axis=1)
    for old, new, _, _ in scheme:
        stage = export.example_stage.Stage(form, 1 / (new * dt))
        flow = stage.solve((stage.stored(flow) / dt + old * stage.viscous(flow)) / new)
    return flow.transpose(1, 2, 0)


def _velocity_from_noise(export: SimpleNamespace, form: Any, matrices: Array) -> Array:
    times = export.example_forms.times
    flow = np.random.default_rng(0).standard_normal(matrices.shape[:2])
    for _ in range(5):
        flow = times(matrices, flow)
    return times(form.velocity, export.example_stage.split(flow)[0]).reshape(-1, 3, form.size)
