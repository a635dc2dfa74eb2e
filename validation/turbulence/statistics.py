"""From a case's batches to its drag shift, profiles and spectrum, all in wall units."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from horbc.validation.turbulence.box import FRICTION_REYNOLDS
from horbc.validation.turbulence.case import SPECTRUM_HEIGHTS, Batch, Case
from horbc_core.arrays import Array

# Above the buffer layer, and below the height of 0.3 box widths where a narrow box is felt.
LOG_LAYER = np.geomspace(40, 80, 9)
# Where García-Mayoral & Jiménez (2011) find the rollers: bounds on λx⁺, and the least λy⁺.
ROLLER_LENGTHS, ROLLER_WIDTH = (65, 290), 130
_SPECTRUM_PLANE = SPECTRUM_HEIGHTS.index(5)
_KEPT_WAVES = (11, 15)  # across and along the riblets


def batch_means(values: Sequence[float]) -> tuple[float, float]:
    """The mean and its standard error, widened if neighbouring batches are correlated."""
    mean = float(np.mean(values))
    offsets = np.asarray(values) - mean
    if len(offsets) < 2:
        return mean, math.inf
    variance = offsets @ offsets + 2 * max(0.0, offsets[1:] @ offsets[:-1])
    return mean, math.sqrt(variance / (len(offsets) * (len(offsets) - 1)))


def log_layer_velocity(batch: Batch, origin_depth: float, friction_velocity: float) -> float:
    z, u = batch.profiles[:2]
    z_plus = (z + origin_depth) * friction_velocity * FRICTION_REYNOLDS
    return float(CubicSpline(z_plus, u)(LOG_LAYER).mean() / friction_velocity)


def rounded(values: Array, digits: int = 4) -> Any:
    return np.vectorize(lambda value: float(f"{value:z.{digits}g}"))(values).tolist()


def _roller_band(spectrum: Array, box_plus: Array) -> float:
    across, along = np.indices(spectrum.shape)
    shortest, longest = ROLLER_LENGTHS
    inside = (along * shortest < box_plus[0]) & (along * longest > box_plus[0])
    return float(spectrum[inside & (across * ROLLER_WIDTH < box_plus[1])].sum())


def case_summary(case: Case) -> dict[str, Any]:
    batches, origin = case.batches(), case.origin_depth
    force = float(np.mean([batch.wall_force for batch in batches]))
    reynolds = math.sqrt(force) * FRICTION_REYNOLDS
    velocity, error = batch_means(
        [log_layer_velocity(batch, origin, batch.friction_velocity) for batch in batches]
    )
    # The total stress falls linearly, and at z = 0 lacks the force on the fluid below that level.
    stress_share = 1 / (1 - origin + case.groove_depth)
    at_origin = [
        log_layer_velocity(batch, origin, batch.friction_velocity * math.sqrt(stress_share))
        for batch in batches
    ]
    z, u, *_, ww, uw, dispersive = np.mean([batch.profiles for batch in batches], axis=0)
    u_variance = np.mean([batch.profiles[2] - batch.profiles[1] ** 2 for batch in batches], axis=0)
    spectrum = np.mean([batch.spectra[_SPECTRUM_PLANE] for batch in batches], axis=0) / force
    duration, steps = sum(b.duration for b in batches), sum(b.steps for b in batches)
    everything = [case.batch(number) for number in range(1, case.spin_up + 1)] + list(batches)
    scalars = {
        "friction_reynolds": reynolds,
        "measured_s_plus": case.spacing * reynolds,
        "groove_size_plus": case.coefficients.outline.groove_size * case.spacing * reynolds,
        "log_layer_velocity": velocity,
        "log_layer_error": error,
        "log_layer_velocity_by_origin_stress": np.mean(at_origin),
        "duration": duration,
        "courant": min(batch.courant for batch in everything),
        "dt_plus": duration / steps * force * FRICTION_REYNOLDS,
        "divergence": max(batch.divergence for batch in everything),
        "cpu_seconds": sum(batch.cpu_seconds for batch in everything),
        "wall_w_rms_plus": math.sqrt(ww[0] / force),
        "crest_stress_plus": -uw[0] / force,
        "crest_dispersive_stress_plus": -dispersive[0] / force,
        "spectrum_height_plus": batches[0].spectrum_heights[_SPECTRUM_PLANE] * reynolds,
        "roller_energy_plus": _roller_band(spectrum, np.array(case.setup.box) * reynolds),
    }
    return {
        "order": case.order,
        "s_plus": case.s_plus,
        "batches": len(batches),
        "cells": list(case.grid().cells),
        "box": list(case.setup.box),
        "smooth_wall": case.smooth_name,
        **{name: float(f"{value:z.6g}") for name, value in scalars.items()},
        "z_plus": rounded((z + origin) * reynolds),
        "u_plus": rounded(u / math.sqrt(force)),
        "u_rms_plus": rounded(np.sqrt(np.maximum(u_variance, 0) / force)),
        "dispersive_stress_plus": rounded(-dispersive[z * reynolds < 20] / force, 2),
        "w_spectrum_plus": rounded(spectrum[: _KEPT_WAVES[0], : _KEPT_WAVES[1]], 2),
    }


def shifted_summary(case: Case) -> dict[str, Any]:
    return with_shift(case_summary(case), case_summary(case.smooth))


def with_shift(riblets: dict[str, Any], smooth: dict[str, Any]) -> dict[str, Any]:
    """With ΔU⁺, which is positive where drag falls, and its error from both cases."""
    by_origin = "log_layer_velocity_by_origin_stress"
    return {
        **riblets,
        "shift": round(riblets["log_layer_velocity"] - smooth["log_layer_velocity"], 4),
        "shift_error": round(math.hypot(riblets["log_layer_error"], smooth["log_layer_error"]), 4),
        "shift_by_origin_stress": round(riblets[by_origin] - smooth[by_origin], 4),
    }
