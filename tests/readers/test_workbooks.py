"""Workbooks are read as a spreadsheet shows them."""

import openpyxl
import pytest

import horbc

pytestmark = pytest.mark.filterwarnings("error::horbc.HorbcWarning")
ROWS = [("y", "z"), (0, 0), (5, -20), (20, -5), (30, -20), (50, 0)]


@pytest.fixture
def book(tmp_path):
    workbook = openpyxl.Workbook()
    for row in ROWS:
        workbook.active.append(row)

    def read(**options):
        workbook.save(tmp_path / "rib.xlsx")
        return horbc.shape(tmp_path / "rib.xlsx", **options)

    return workbook, read


def test_a_hidden_row_is_left_out_with_a_warning(book):
    workbook, read = book
    workbook.active.row_dimensions[4].hidden = True
    with pytest.warns(horbc.HorbcWarning, match="hidden row 4"):
        assert len(read().points) == 4


def test_a_hidden_column_is_read_only_if_it_is_asked_for(book):
    workbook, read = book
    for row, (_, z) in enumerate(ROWS[1:], 2):
        workbook.active.cell(row, 3, z / 2)
    workbook.active["C1"] = "z"
    workbook.active.column_dimensions["B"].hidden = True
    assert read().height == pytest.approx(0.2)
    assert read(columns="1,2").height == pytest.approx(0.4)


def test_a_hidden_sheet_is_read_only_if_it_is_asked_for(book):
    workbook, read = book
    old = workbook.copy_worksheet(workbook.active)
    old.title, old.sheet_state, old["B3"] = "old", "hidden", -30
    assert read().height == pytest.approx(0.4)
    assert read(sheet="old").height == pytest.approx(0.6)
    workbook.active.delete_rows(1, 9)
    with pytest.raises(horbc.InputError, match="only hidden sheets"):
        read()
