"""`horbc validate --target dedalus`: the export's module inside Dedalus."""

import numpy as np

from horbc.validation.dedalus.channel import require_launcher, split_run_differences
from horbc.validation.dedalus.host import StokesChannel, load_dedalus
from horbc.validation.dedalus.noise import noise_checks
from horbc.validation.exports import request_for
from horbc.validation.hosts import HostValidation, at_most
from horbc.validation.spectral import wave as spectral_wave
from horbc.validation.spectral.wave import OMEGA, VISCOSITY, Wave
from horbc_core.arrays import Array
from horbc_core.coefficients import Coefficients

# (ν·dt, steps): long steps outlast the start, and each shorter one the error of the one before.
_WAVE_STEPS = ((1e-2, 100), (4e-3, 150), (1.25e-3, 500))
_PLACEMENTS = (
    {"axes": "zxy", "walls": "upper"},
    {"axes": "xzy", "walls": "upper", "upper": "mirrored"},
    {"axes": "xyz", "walls": "upper"},
    {"axes": "yxz", "walls": "lower"},
    {"axes": "yzx", "walls": "lower"},
    {"axes": "zyx", "walls": "upper", "upper": "mirrored"},
)


def validate(coefficients: Coefficients, *, quick: bool) -> HostValidation:
    load_dedalus()
    require_launcher()
    checks, slopes = spectral_wave.floquet_checks(coefficients, step_wave, "", quick=quick)
    placements = _PLACEMENTS[:1] if quick else _PLACEMENTS
    checks.append(spectral_wave.transformation_check(coefficients, step_wave, placements))
    checks += noise_checks(coefficients, quick=quick)
    ranks, restart = split_run_differences(request_for(coefficients, 3, 0.1, axes="xzy"))
    checks.append(at_most("two MPI ranks against one", ranks, 1e-11))
    checks.append(at_most("a restarted run against an unbroken one", restart, 1e-11))
    return HostValidation("dedalus", tuple(checks), slopes)


def step_wave(wave: Wave) -> Array:
    """The wave's amplitude after stepping from rest."""
    normal = wave.request.axis_indices[2]
    order = [*np.delete(range(3), normal), normal]  # the channel's coordinates, as host axes
    wavenumbers = wave.wavenumbers[order][:2].tolist()
    channel = StokesChannel(wave.request, wavenumbers, 0.5, 24, VISCOSITY)
    grids = channel.dist.local_grids(*channel.bases[:2])
    shape = np.exp(1j * (wavenumbers[0] * grids[0] + wavenumbers[1] * grids[1]))
    motion = wave.motion[order, None, None, None] * shape
    real, imaginary = (
        channel.dist.VectorField(channel.coords, bases=channel.bases[:2]) for _ in range(2)
    )
    real["g"], imaginary["g"] = motion.real, motion.imag
    phase = VISCOSITY * OMEGA * channel.problem.time
    moving = channel.velocity_at("right" if wave.inward > 0 else "left")
    channel.problem.add_equation((moving, real * np.cos(phase) - imaginary * np.sin(phase)))

    solver = channel.problem.build_solver(load_dedalus().SBDF4)
    for step, count in _WAVE_STEPS:
        for _ in range(count):
            solver.step(step / VISCOSITY)
    shape = shape * np.exp(1j * VISCOSITY * OMEGA * solver.sim_time)
    planes = np.array([channel.velocity_at(height).evaluate()["g"] for height in wave.heights])
    return 2 * (planes / shape).mean(axis=(2, 3, 4))[:, np.argsort(order)]
