"""`horbc validate --target dedalus`: the export's module inside Dedalus."""

from itertools import product

import numpy as np

from horbc.validation import spectral_wave
from horbc.validation.dedalus_channel import require_launcher, split_run_differences
from horbc.validation.dedalus_host import ENDS, StokesChannel, StokesModes, load_dedalus
from horbc.validation.hosts import Check, HostValidation
from horbc.validation.spectral_export import request_for
from horbc.validation.spectral_noise import HALF_HEIGHT, ROUND_OFF, NoiseRange, decay_check
from horbc.validation.spectral_wave import OMEGA, VISCOSITY, Wave, at_most
from horbc_core.arrays import Array
from horbc_core.coefficients import Coefficients

# (ν·dt, steps): long steps outlast the start, and each shorter one the error of the one before.
_WAVE_STEPS = ((1e-2, 100), (4e-3, 150), (1.25e-3, 500))
_NOISE_STEPS = 20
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
    checks += _noise_checks(coefficients, NoiseRange.of(quick=quick), quick)
    ranks, restart = split_run_differences(request_for(coefficients, 3, 0.1, axes="xzy"))
    checks.append(at_most("two MPI ranks against one", ranks, 1e-11))
    checks.append(at_most("a restarted run against an unbroken one", restart, 1e-11))
    return HostValidation("dedalus", tuple(checks), slopes)


def step_wave(wave: Wave) -> Array:
    """The wave's amplitude after stepping from rest."""
    normal = wave.request.axis_indices[2]
    order = [*np.delete(range(3), normal), normal]  # the channel's coordinates, as host axes
    wavenumbers = wave.wavenumbers[order][:2]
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


def _noise_checks(coefficients: Coefficients, cases: NoiseRange, quick: bool) -> list[Check]:
    growth: list[float] = []
    for order, size in product(cases.orders, cases.sizes):
        modes = StokesModes(request_for(coefficients, order), HALF_HEIGHT, size)
        growth += [modes.growth_rate(*mode) for mode in cases.modes[1 :: 3 if quick else 1]]

    request = request_for(coefficients)
    grids = list(product(cases.cells, cases.cells, cases.sizes))
    decay, divergence, flux = [], [], []
    for index, (along, across, size) in enumerate(grids[2:6:3] if quick else grids):
        # Alternate the two ways to pose the problem; each meets every cell size and first cell.
        solenoidal = (index + index // (len(cases.cells) * len(cases.sizes))) % 2 == 0
        wavenumbers = (np.pi / along, np.pi / across)
        channel = StokesChannel(request, wavenumbers, HALF_HEIGHT, size, 1.0, solenoidal=solenoidal)
        solver = channel.problem.build_solver(load_dedalus().RK222)
        for dt in cases.steps:
            channel.u.fill_random("g", seed=index)
            energies = []
            for field in channel.walls.variables:
                field["c"] = 0
            for _ in range(_NOISE_STEPS):
                solver.step(dt)
                energies.append(_energy(channel, request.wall.inertia))
            decay.append(np.log(energies[-1] / energies[0]) / (2 * dt * (_NOISE_STEPS - 1)))
            speed = abs(channel.u["g"]).max()
            for end in ENDS.values():
                flux.append(abs(channel.velocity_at(end).evaluate()["g"][2].mean()) / speed)
            if solenoidal:
                gradient = load_dedalus().grad(channel.u).evaluate()["g"]
                divergence.append(abs(np.trace(gradient)).max() / abs(gradient).max())
    return [
        decay_check("noise: largest eigenvalue's growth rate, in nu/s^2", growth),
        decay_check("noise: largest growth rate of a stepped field, in nu/s^2", decay),
        at_most("noise: divergence over the largest gradient", divergence, ROUND_OFF),
        at_most("noise: net wall flux over the largest velocity", flux, ROUND_OFF),
    ]


def _energy(channel: StokesChannel, inertia: Array) -> float:
    """Twice the kinetic energy of the fluid and of the walls, per area."""
    walls = np.array([field["g"].ravel() for field in channel.walls.variables])
    walls = walls.reshape(2, len(inertia), -1)
    series = channel.u.copy()
    series.change_scales((1, 1, 2))
    size = series["g"].shape[-1]
    weights = (
        np.pi / size * np.sqrt(HALF_HEIGHT**2 - channel.bases[2].global_grid(channel.dist, 2) ** 2)
    )
    fluid = (weights * series["g"] ** 2).sum(axis=(0, 3)).mean()
    return float(fluid + np.einsum("wip,ij,wjp->", walls, inertia, walls) / walls.shape[-1])
