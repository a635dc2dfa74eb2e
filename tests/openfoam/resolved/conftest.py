import pytest

import horbc
from horbc.validation.exports import request_for
from horbc.validation.openfoam.case import new_case
from horbc.validation.openfoam.host import is_installed
from tests.openfoam.resolved.flows import SPACING, VISCOSITY


@pytest.fixture(autouse=True)
def host(require):
    require(is_installed(), "OpenFOAM")


@pytest.fixture(scope="session")
def sawtooth():
    return horbc.coefficients("sawtooth")


@pytest.fixture
def case(sawtooth):
    with new_case(sawtooth, VISCOSITY) as case:
        yield case


@pytest.fixture
def riblets(sawtooth):
    return request_for(sawtooth, 3, SPACING)
