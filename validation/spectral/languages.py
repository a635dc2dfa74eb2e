"""The three languages of a spectral export, compiled strictly and run on the same random input."""

import shutil
from pathlib import Path
from typing import Any

import numpy as np

from horbc.adapters.request import ExportRequest
from horbc.validation.exports import import_export, write_export
from horbc.validation.hosts import run, scratch_folder
from horbc_core.arrays import Array
from horbc_core.errors import InputError

_STRICT = "-O1 -pedantic -Wall -Wextra -Werror"
# Per language: the compiler, its flags, and the name that make knows the flags by.
COMPILERS = {
    "fortran": ("gfortran", f"-std=f2008 -fcheck=all {_STRICT}", "FFLAGS"),
    "c": ("cc", f"-std=c99 {_STRICT}", "CFLAGS"),
}
# [solution, wall, entry]: unit values of un and un', which keep the influence matrix well
# conditioned. The drivers take eta's traces from the last two entries of the last two solutions.
_UNIT_TRACES = np.pad(np.eye(4).reshape(4, 2, 2), ((0, 0), (0, 0), (0, 2)))
_UNIT_TRACES[2:, :, 2] = np.eye(2)
_DRIVERS = {"fortran": "calls.f90", "c": "calls.c"}


def missing_tools() -> list[str]:
    return [tool for tool in ("gfortran", "cc", "make") if not shutil.which(tool)]


def require_tools() -> None:
    if missing := missing_tools():
        raise InputError(
            f"validating the spectral target needs {', '.join(missing)}. "
            "On Debian: apt-get install gfortran gcc make"
        )


def build(folder: Path, language: str) -> None:
    """Make a language's library and example, and the program `calls` that tries every call."""
    compiler, flags, variable = COMPILERS[language]
    run(["make", f"{variable}={flags}"], folder / language)
    driver = Path(__file__).parent / "drivers" / _DRIVERS[language]
    command = [compiler, *flags.split(), "-I.", str(driver), "libriblet.a", "-lm", "-o", "calls"]
    run(command, folder / language)


def language_difference(request: ExportRequest, count: int = 60) -> float:
    """The largest difference from NumPy in any call's result, over that result's largest entry."""
    random = np.random.default_rng(0)
    stepping = request.model == "passive"
    export = import_export("spectral", request, "riblet_influence")
    module = export.riblet_wall
    lines, expected = [], []
    for case in range(count):
        wall, nu = 1 + case % 2, 10 ** random.uniform(-1, 1)
        k1, k2 = random.normal(size=2) * (case % 5 > 0) / request.wall.spacing
        rate = 10 ** random.uniform(-1, 4) * nu / request.wall.spacing**2
        growth, frequency = rate * (
            np.array([1, 0]) if stepping and case % 3 else random.normal(size=2)
        )
        values = random.normal(size=38)
        values[:8] *= rate  # a history is the shift times a state
        traces = _UNIT_TRACES + 0.01 * random.normal(size=_UNIT_TRACES.shape)
        numbers = (wall, k1, k2, nu, growth, frequency, *values, *traces.ravel())
        lines.append(" ".join(map(str, numbers)))
        modes = [module.setup_harmonic(side, k1, k2, nu, growth, frequency) for side in (1, 2)]
        expected += _every_call(modes[wall - 1], values.view(complex), bool(k1), stepping)
        if k1 or stepping:
            influence = export.riblet_influence
            expected.append(_wall_values(influence, modes, traces, values.view(complex), bool(k1)))
    expected.append(np.array(module.STAMP))
    differences = []
    with scratch_folder() as folder:
        write_export("spectral", request, folder)
        for language in COMPILERS:
            build(folder, language)
            (folder / language / "cases.txt").write_text("\n".join(lines) + "\n")
            results = run(["./calls", *["passive"] * stepping], folder / language).splitlines()
            for line, wanted in zip(results, expected, strict=True):
                found = np.array(line.split(), float).view(complex)
                differences.append(abs(found - wanted.ravel()).max() / (abs(wanted).max() or 1))
    return float(np.max(differences))


def _every_call(mode: Any, values: Array, has_wavenumber: bool, passive: bool) -> list[Array]:
    """What the drivers print for one case."""
    history, state, force, trace, (source,) = np.split(values, [4, 8, 11, 18])
    results = [
        mode.rows(),
        mode.rhs(history, force),
        mode.update(history, force, trace),
        mode.rate(state, force, trace),
    ]
    if has_wavenumber:
        results.append(mode.vorticity_rows())
        results.append(mode.vorticity_rhs(history, force, source))
        results.append(mode.vorticity_trace(trace[:6], source))
    elif passive:
        on_wall = mode.wall_force(state, force, trace, force.imag)
        results.append(np.concatenate([mode.groove_flux(state), on_wall]))
    return results


def _wall_values(
    influence: Any, modes: list[Any], traces: Array, values: Array, has_wavenumber: bool
) -> Array:
    known = values[1:9].reshape(2, 4), values[8:14].reshape(2, 3)
    if has_wavenumber:
        particular = values[:12].reshape(2, 6)
        return influence.wall_values(
            modes, traces, traces[2:, :, 2:], particular, *known, values[17:]
        )
    return influence.mean_wall_values(modes, traces[2:, :, 2:], values[:14].reshape(2, 7), *known)
