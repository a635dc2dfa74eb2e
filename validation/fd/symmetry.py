"""Permuted axes and the upper wall must give the correspondingly transformed flow."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from horbc.validation.fd.host import Case, Probe, agreement
from horbc.validation.hosts import Check
from horbc_core.arrays import Array

_CASE = Case((6, 5, 8), (3.0, 2.0, 2.0), 2e-3, 30, 1.0, advection=True, force=(3.0, 1.0))
_TOLERANCE = 1e-12


def reflected(velocity: Array, axis: int) -> Array:
    """The flow's image in a plane normal to `axis`. The last face of that axis stays in place."""
    image = np.flip(velocity, axis + 1).copy()
    image[axis] = -np.roll(image[axis], -1, axis=axis)
    return image


def transposed(velocity: Array) -> Array:
    return velocity[[1, 0, 2]].transpose(0, 2, 1, 3)


def _interior(probe: Probe, case: Case, start: Array) -> Array:
    velocity = probe.run(case, start).velocity[..., 1:-1]
    velocity[2, :, :, -1] = 0  # that face is the upper wall, which has no image in this array
    return velocity


def symmetry_checks(plain: Probe, swapped_and_mirrored: Probe) -> Iterator[Check]:
    """The second export has riblets along the plane's second axis, and a mirrored upper wall."""
    start = np.random.default_rng(3).standard_normal((3, *_CASE.cells))
    start[2, :, :, -1] = 0

    turned = _interior(plain, replace(_CASE, force=(3.0, -1.0)), reflected(reflected(start, 1), 2))
    expected = reflected(reflected(_interior(plain, _CASE, start), 1), 2)
    yield agreement("rotated upper wall", turned, expected, _TOLERANCE)

    mirrored = _interior(swapped_and_mirrored, _CASE, reflected(start, 2))
    expected = reflected(_interior(swapped_and_mirrored, _CASE, start), 2)
    yield agreement("mirrored upper wall", mirrored, expected, _TOLERANCE)

    lower = replace(_CASE, riblets=(True, False))
    swapped = replace(lower, cells=(5, 6, 8), box=(2.0, 3.0, 2.0), force=(1.0, 3.0))
    found = _interior(swapped_and_mirrored, swapped, transposed(start))
    yield agreement("permuted axes", found, transposed(_interior(plain, lower, start)), _TOLERANCE)
