import ezdxf
import pytest

import horbc


@pytest.fixture
def dxf(tmp_path):
    document = ezdxf.new(units=4)

    def read(**options):
        document.saveas(tmp_path / "rib.dxf")
        return horbc.shape(tmp_path / "rib.dxf", **options)

    return document.modelspace(), read


@pytest.fixture
def svg(tmp_path):
    def read(body, size="", **options):
        path = tmp_path / "rib.svg"
        path.write_text(f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{body}</svg>')
        return horbc.shape(path, **options)

    return read
