"""Read the sheets of an xlsx workbook into cells."""

from __future__ import annotations

import io
import math
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from exacthorizon.errors import InputError, quoted, suggestion
from exacthorizon.files.sheets.grid import MOST_CELLS, Grid, StoredNumber, UncomputedFormula, filled_rows
from exacthorizon.files.sheets.spelling import canonical

MOST_UNPACKED_BYTES = 20 * 2**20

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SAVE_AGAIN = "save it as .xlsx or CSV"


def is_workbook(data: bytes) -> bool:
    """Told from the content, because exports are often misnamed."""
    return data.startswith((_ZIP, _OLD_OFFICE))


def read_sheets(data: bytes, sheet: str | int | None) -> dict[str, Grid]:
    """The sheet with that name or position (from 1), or else every visible sheet, by name."""
    if data.startswith(_OLD_OFFICE):
        raise InputError(f"this is an old .xls workbook, or one with a password; {_SAVE_AGAIN}, without a password")
    try:
        _check_archive(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles and extensions, never values.
            return _read_sheets(data, sheet)
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part provokes.
        raise InputError(f"the workbook is damaged ({quoted(error)}); open it and {_SAVE_AGAIN}") from None


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = set(archive.namelist())
        # zipfile never unpacks more than a member declares, so the declared sizes can be trusted.
        unpacked = sum(member.file_size for member in archive.infolist())
    if "content.xml" in names:
        raise InputError(f"this is an OpenDocument (.ods) file; {_SAVE_AGAIN}")
    if "xl/workbook.bin" in names:
        raise InputError(f"this is a binary (.xlsb) workbook; {_SAVE_AGAIN}")
    if not any(name.startswith("xl/") for name in names):
        raise InputError(f"this is a zip archive, not an xlsx workbook; unpack it, or {_SAVE_AGAIN}")
    if unpacked > MOST_UNPACKED_BYTES:
        raise InputError(
            f"the workbook unpacks to more than {MOST_UNPACKED_BYTES // 2**20} MiB, the most that is read; "
            "save the sheet that you need as CSV"
        )


def _read_sheets(data: bytes, sheet: str | int | None) -> dict[str, Grid]:
    from openpyxl import load_workbook

    # openpyxl gives a formula or its value, never both, and a missing value looks like an empty cell.
    with (
        closing(load_workbook(io.BytesIO(data), read_only=True, keep_links=False, data_only=True)) as values,
        closing(load_workbook(io.BytesIO(data), read_only=True, keep_links=False)) as formulas,
    ):
        if sheet is None:
            names = [page.title for page in values.worksheets if page.sheet_state == "visible"]
        else:
            names = [_sheet_name(sheet, [page.title for page in values.worksheets])]
        grids = {}
        cells_left = MOST_CELLS
        for name in names:
            rows = []
            for cells in _rows(values[name], formulas[name]):
                cells_left -= len(cells) or 1
                if cells_left < 0:
                    raise InputError(
                        f"the workbook spans more than {MOST_CELLS:,} cells, the most that are read; "
                        "choose a sheet with sheet = ..., or copy the table to a new workbook"
                    )
                rows.append(cells)
            grids[name] = Grid(filled_rows(enumerate(rows, start=1)))
        return grids


def _sheet_name(sheet: str | int, names: list[str]) -> str:
    for name in names:
        if name.strip().casefold() == str(sheet).strip().casefold():
            return name
    if isinstance(sheet, int) and 1 <= sheet <= len(names):
        return names[sheet - 1]
    raise InputError(f"there is no sheet {quoted(sheet)}; {suggestion(str(sheet), names)}")


def _rows(values: Any, formulas: Any) -> Iterator[list[str]]:
    # Some programs declare too small a range, which would cut the data short.
    values.reset_dimensions()
    formulas.reset_dimensions()
    for cells, sources in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        yield [_cell_text(cell, source) for cell, source in zip(cells, sources, strict=True)]


def _cell_text(cell: Any, source: Any) -> str:
    value = cell.value
    if value is None:
        # The type "str" marks a formula that was computed, and gave empty text.
        uncomputed = source.data_type == "f" and cell.data_type != "str"
        return UncomputedFormula(source.value if isinstance(source.value, str) else "=") if uncomputed else ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int):
        return StoredNumber(value)
    if isinstance(value, float) and math.isfinite(value):
        # A spreadsheet shows 15 digits. Any beyond them are binary noise, as in 0.1 + 0.2.
        digits, _, exponent = f"{value:.15g}".partition("e")
        return StoredNumber(canonical(digits, int(exponent or 0)))
    return str(value).removesuffix(" 00:00:00")
