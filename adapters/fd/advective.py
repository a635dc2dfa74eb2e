"""The constants of the advective wall, for templates/fd/advective."""

import numpy as np

from horbc.adapters.fd.literals import number, table
from horbc.adapters.fd.products import products
from horbc.adapters.request import ExportRequest
from horbc_core.advective.model import NARROW_CELL, SLOPE_DECAY, SLOPE_REACH, AdvectiveWall
from horbc_core.wall.reliable_range import largest_reliable_s_plus, widest_advective_cell


def advective_context(request: ExportRequest, wall: AdvectiveWall) -> dict[str, object]:
    by_flow = {
        "decay": np.diag(wall.dissipation)[: wall.count],
        "slip": wall.slip,
        "flux": wall.flux,
        # A flow without slip may come with either sign, and its exchange with the slopes tells.
        "fingerprint": wall.exchange[: wall.count, -wall.count :, -2:].sum(axis=(1, 2)),
    }
    return {
        "period": number(request.wall.spacing),
        "reliable_s_plus": largest_reliable_s_plus("advective", request.coefficients.groove_area),
        "widest_cell_plus": widest_advective_cell(request.coefficients.outline),
        "narrow_cell": NARROW_CELL * request.wall.groove_area**0.5,
        "slope_decay": number(SLOPE_DECAY),
        "slope_reach": number(SLOPE_REACH),
        "by_flow": {name: table(values) for name, values in by_flow.items()},
        "products": [products(wall, axis) for axis in range(2)],
    }
