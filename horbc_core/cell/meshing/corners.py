"""Which corners of the wall get a fan, and how slowly the others converge."""

import math
from itertools import pairwise

from horbc_core.cell.meshing.boundary import Piece, fluid_angle

SHARP_TURN = math.radians(45)
# Of the tolerance: what the corners without a fan may miss together.
_UNFANNED = 0.05
# A blunt corner beside a piece this short gets a light fan, at this degree or more.
_SHORT_PIECE, _LIGHT_FROM_DEGREE = 0.05, 5
# A curve's tangent is known to about this angle.
_TANGENT = 1e-3


class Corners:
    """The places where the pieces of a `chain` meet. `copies` of it make one period.

    They are kept by position, so that they outlast a fresh triangulation.
    """

    def __init__(self, chain: list[Piece], copies: int, tolerance: float, degree: int) -> None:
        self.exponents: dict[complex, float] = {}  # λ, where the flow goes as r^λ
        self.blunt: set[complex] = set()
        errors = []
        for before, after in pairwise(chain):
            place, angle = after.start, fluid_angle(before, after)
            turn, exponent = abs(angle - math.pi), math.pi / max(angle, 0.1)
            if before.shear_free != after.shear_free:
                exponent, error = 0.5, 1.0
            else:
                error = _missed(before, after, angle, degree)
                is_short = min(before.length, after.length) < _SHORT_PIECE
                if turn < SHARP_TURN and is_short and degree >= _LIGHT_FROM_DEGREE:
                    self.blunt.add(place)
                if turn <= (0 if before.is_straight and after.is_straight else _TANGENT):
                    exponent = 2  # only the curvature can jump
            # The two sides of a blade can have corners at one place.
            self.exponents[place] = min(exponent, self.exponents.get(place, math.inf))
            errors.append((copies * error, place))
        self.may_need_fan: set[complex] = set()
        self.fanned: set[complex] = set()
        total = 0.0
        for error, place in sorted(errors, key=lambda each: each[0]):
            if error > 1e-4 * tolerance / len(errors):
                self.may_need_fan.add(place)
            if (total := total + error) > _UNFANNED * tolerance:
                self.fanned.add(place)


def exposure(place: complex) -> float:
    """Roughly the flow's energy at this depth, against that at the crests."""
    return 0.02 + math.exp(6 * place.imag)


def _missed(before: Piece, after: Piece, angle: float, degree: int) -> float:
    """Roughly what plain polynomials would miss at the corner between two pieces.

    The flow there goes as r^λ with λ = π/angle, and they miss (length/degree²)^2λ of its energy.
    """
    if angle < 0.55 * math.pi:
        return 0.0
    turn, depth = math.pi - angle, -after.start.imag
    length = min(math.sqrt(before.length * after.length), 0.3)
    # Round a narrow tip the stress is high, as the inverse root of the tip's size.
    tip = min(max(depth, length / max(abs(turn), 1e-9)), 0.3)
    # The flow avoids a hollow corner.
    strength = 0.02 if turn > 0 else 0.2
    share = (length / tip / degree**2) ** (2 * math.pi / angle)
    return strength * exposure(after.start) * tip * min(turn**2, 1) * share
