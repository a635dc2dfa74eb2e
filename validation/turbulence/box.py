"""The grid and box of a case. Lengths are in half-heights."""

import math
from dataclasses import dataclass, replace

from horbc_core.errors import InputError
from horbc_core.shapes.outline import Outline

FRICTION_REYNOLDS = 180
MOST_CELLS = 2048
DEFAULT_BOX = 3.6, 1.6
# In wall units: the grid of the published runs.
_WIDEST_CELL, _LONGEST_CELL, _NORMAL_CELLS = 1.8, 13.5, 64
_FEWEST_CELLS_A_GROOVE = 6
# Grooves up to this size hold little but viscous flow, and may keep a campaign's wider cells.
_VISCOUS_LG_PLUS = 11
_LARGEST_DOUBLE_GRID = 250_000
_SAME_WIDTH = 0.01


@dataclass(frozen=True)
class Setup:
    """What a case shares with its smooth wall. `yaw` is in degrees."""

    cells: tuple[int, int, int]
    box: tuple[float, float]
    batch_time: float
    yaw: float = 0.0
    # A campaign of version 1 goes on as it began: in double precision, with each step's own limit.
    is_tuned: bool = True

    @property
    def heading(self) -> tuple[float, float]:
        return math.cos(math.radians(self.yaw)), math.sin(math.radians(self.yaw))

    @property
    def number_size(self) -> int:
        return 4 if self.is_tuned and math.prod(self.cells) > _LARGEST_DOUBLE_GRID else 8

    @property
    def is_coarse(self) -> bool:
        """Against the default grid, beyond what its rounding allows."""
        along, across = (
            FRICTION_REYNOLDS * size / count
            for size, count in zip(self.box, self.cells, strict=False)
        )
        too_large = along > 1.1 * _longest_cell(self.yaw) or across > 1.1 * _WIDEST_CELL
        return too_large or self.cells[2] < _NORMAL_CELLS

    def smooth_name(self, campaign: "Setup") -> str:
        """The folder of the smooth wall on this grid, in a campaign with that set-up."""
        width = "" if self.box == campaign.box else f"-w{self.box[1]:.5g}"
        normal = "" if self.cells[2] == campaign.cells[2] else f"-z{self.cells[2]}"
        return "smooth" if self == campaign else f"smooth-y{self.cells[1]}{normal}{width}"

    def periods(self, s_plus: float) -> int:
        return max(round(self.box[1] * FRICTION_REYNOLDS / s_plus), 1)

    def resolving(self, outline: Outline, s_plus: float) -> "Setup":
        """With whole periods across the box, and enough whole cells across each."""
        periods = self.periods(s_plus)
        width = periods * s_plus / FRICTION_REYNOLDS
        if abs(width / self.box[1] - 1) < _SAME_WIDTH:
            width = self.box[1]  # Re_τ scatters by as much, and the smooth wall can be shared
        grooves = round(outline.groove_area / outline.groove_size**2) if outline.groove_area else 1
        allowed = _WIDEST_CELL * (1.5 if s_plus * outline.groove_size <= _VISCOUS_LG_PLUS else 1)
        widest = min(allowed / FRICTION_REYNOLDS, self.box[1] / self.cells[1])
        cells = max(math.ceil(width / periods / widest - 1e-9), _FEWEST_CELLS_A_GROOVE * grooves)
        while not _is_quick_to_transform(cells):
            cells += 1
        if periods * cells > MOST_CELLS:
            raise InputError(
                f"resolving s+ = {s_plus:g} takes {periods * cells} cells across the box, and the "
                f"limit is {MOST_CELLS}; the virtual wall is right for such small riblets"
            )
        along, normal = self.cells[0], max(self.cells[2], _NORMAL_CELLS)
        return replace(self, cells=(along, periods * cells, normal), box=(self.box[0], width))


def _is_quick_to_transform(count: int) -> bool:
    return 210**10 % count == 0  # no prime factor above 7


def _longest_cell(yaw: float) -> float:
    """Yawed streaks lie partly across x, which then needs more cells."""
    return _LONGEST_CELL / (1 + 0.7 * abs(math.sin(math.radians(yaw))))


def default_cells(box: tuple[float, float], yaw: float) -> tuple[int, int, int]:
    length, width = (size * FRICTION_REYNOLDS for size in box)
    along = 8 * max(round(length / _longest_cell(yaw) / 8), 1)
    return along, 16 * math.ceil(width / _WIDEST_CELL / 16 - 1e-9), _NORMAL_CELLS
