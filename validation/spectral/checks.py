"""`horbc validate --target spectral`: the export's calls inside its own Chebyshev example."""

from functools import partial
from itertools import product

import numpy as np
from numpy.polynomial import chebyshev

from horbc.adapters.request import CHOICES
from horbc.validation.exports import import_export, request_for
from horbc.validation.hosts import HostValidation, at_most
from horbc.validation.spectral import wave as spectral_wave
from horbc.validation.spectral.languages import language_difference, require_tools
from horbc.validation.spectral.noise import noise_checks
from horbc.validation.spectral.separated import separated_checks
from horbc.validation.spectral.wave import OMEGA, VISCOSITY, Wave
from horbc_core.arrays import Array
from horbc_core.coefficients import Coefficients

FORMS = ("Primitive", "Vorticity")
_SIZE = 24
# Sixth-order backward differences, newest level first.
_BACKWARD_DIFFERENCE = np.array([147, -360, 450, -400, 225, -72, 10]) / 60
_STEP, _STEPS = 0.006 / VISCOSITY, 480
_PLACEMENTS = ({"walls": "lower"}, {"walls": "upper"}, {"walls": "upper", "upper": "mirrored"})


def validate(coefficients: Coefficients, *, quick: bool) -> HostValidation:
    require_tools()
    checks = []
    for form in FORMS:
        host = partial(step_wave, form_name=form)
        found, slopes = spectral_wave.floquet_checks(
            coefficients, host, f"{form.lower()} form, ", quick=quick
        )
        checks += found

    options = [
        {"axes": axes, "fourier_sign": (-1) ** (i + j), **placement}
        for (i, axes), (j, placement) in product(enumerate(CHOICES["axes"]), enumerate(_PLACEMENTS))
    ]
    # The vorticity rows are made from the primitive ones, so this tries both.
    host = partial(step_wave, form_name="Vorticity")
    checks.append(
        spectral_wave.transformation_check(coefficients, host, options[4::7] if quick else options)
    )
    checks += separated_checks(coefficients, quick=quick)
    checks += noise_checks(coefficients, quick=quick)

    exports = [(3, "passive", "zxy", -1), (3, "series", "xzy", 1)]
    if not quick:
        exports += [(1, "passive", "xyz", 1), (2, "passive", "yzx", 1), (2, "series", "yxz", -1)]
    differences = [
        language_difference(
            request_for(coefficients, order, 0.37, model=model, axes=axes, fourier_sign=sign)
        )
        for order, model, axes, sign in exports
    ]
    checks.append(at_most("Fortran and C, compiled strictly, against NumPy", differences, 1e-13))
    return HostValidation("spectral", tuple(checks), slopes)


def step_wave(wave: Wave, form_name: str) -> Array:
    """The wave's amplitude after stepping from rest."""
    export = import_export("spectral", wave.request, "example_stage")
    normal = wave.request.axis_indices[2]
    wavenumbers = np.delete(wave.wavenumbers, normal) * wave.request.fourier_sign
    form = getattr(export.example_forms, form_name)(*wavenumbers, VISCOSITY, _SIZE, 0.5)
    stage = export.example_stage.Stage(form, _BACKWARD_DIFFERENCE[0] / _STEP)

    motion = wave.motion
    if form_name == "Vorticity":
        d = 1j * wave.wavenumbers
        motion = np.array([motion[normal], -d @ motion, np.cross(d, motion)[normal]])
    forcing = np.zeros((1, form.mass.shape[1] + export.example_stage.STATES), complex)
    forcing[0, stage.wall_rows[int(wave.inward > 0)]] = motion

    past = np.zeros((len(_BACKWARD_DIFFERENCE) - 1, *forcing.shape), complex)
    for phase in np.exp(1j * VISCOSITY * OMEGA * _STEP * np.arange(1, _STEPS + 1)):
        known = np.tensordot(-_BACKWARD_DIFFERENCE[1:] / _STEP, past, 1)
        flow = stage.solve(known + phase * forcing)
        past = np.concatenate([[stage.stored(flow)], past[:-1]])
    series = form.velocity[0] @ export.example_stage.split(flow)[0][0] / phase
    return chebyshev.chebval(2 * wave.heights, series.reshape(3, -1).T).T
