from datetime import datetime

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from geodata.errors import InputError
from geodata.reading.meaning.template import open_list
from tests.files import write

COLUMNS = ["Doctor", "Base", "Monday morning"]


def test_the_header_is_the_row_with_the_templates_names(tmp_path):
    text = "Our plan;;\nDOCTOR;Notes;monday morning\nDoctor 1;District Hospital;Kuzi village\n;;\nTotal;;Place\n"
    table = open_list(write(tmp_path, text), COLUMNS)
    assert table.columns == {"Doctor": ["Doctor 1", "Total"], "Base": ["", ""], COLUMNS[2]: ["Kuzi village", "Place"]}
    assert table.rows == [3, 5]


def test_the_sheet_is_the_one_with_the_templates_names(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["id", "name", "Base"])
    sheet = book.create_sheet("Plan")
    sheet.append(COLUMNS)
    sheet.append([1, "Post"])
    book.save(tmp_path / "plan.xlsx")
    assert list(open_list(tmp_path / "plan.xlsx", COLUMNS).columns.values()) == [["1"], ["Post"], [""]]


@pytest.mark.parametrize(
    ("content", "message"),
    [("a,b\n1,2\n", "Start from the template"), ("Doctor,Base\n", "no rows"), (b"%PDF-1.4", "not a spreadsheet")],
)
def test_another_file_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        open_list(write(tmp_path, content), COLUMNS)


def test_every_kind_of_workbook_cell_keeps_its_row_and_column(tmp_path):
    book = openpyxl.Workbook()
    rich = CellRichText("Ko", TextBlock(InlineFont(b=True), "lé"))
    book.active.append(list("abcdefgh"))
    book.active.append([])
    book.active.append([rich, None, -1.5, True, datetime(2024, 3, 1), "#DIV/0!", 7, "=1+1"])
    book.active["G3"].number_format = "000"
    book.save(tmp_path / "cells.xlsx")
    table = open_list(tmp_path / "cells.xlsx", list("abcdefgh"))
    assert table.rows == [3]
    expected = ["Kolé", "", "-1.5", "yes", "2024-03-01 00:00:00", "#DIV/0!", "007", ""]
    assert [cells[0] for cells in table.columns.values()] == expected
