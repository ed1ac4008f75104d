"""Series and lists of records from CSV, TSV, plain text and xlsx files.

Numbers come back as strings, such as "1234.5", "1e-30", "1/3" or "10.5%", for the expression parser to read.
Errors name the sheet, the row and the mend, and leave it to the caller to name the file.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from exacthorizon.errors import InputError, quoted
from exacthorizon.files.sheets.body import record_rows, series_rows
from exacthorizon.files.sheets.cells import Check, decimal_mark, number_in, text_in
from exacthorizon.files.sheets.delimited import split_text
from exacthorizon.files.sheets.grid import Grid, Row
from exacthorizon.files.sheets.headers import NoSuchTable, Table, find_named, find_only_series
from exacthorizon.files.sheets.spelling import DECIMAL_MARKS
from exacthorizon.files.sheets.workbook import is_workbook, read_sheets
from exacthorizon.files.text import decode, read_bytes


def read_column(
    path: Path,
    column: str | None,
    *,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    check: Check | None = None,
) -> list[str]:
    """One series, from top to bottom. `column` may be None when only one column can be meant.

    A cell that is not a plain number goes to `check`, and comes back unchanged unless that raises `InputError`.
    Without `check` it is refused.
    """
    grids = _read_grids(path, sheet, decimal, encoding, letters_matter=not (column or "").isascii())
    sheet_name, table = _only_table(
        grids, lambda grid: find_only_series(grid) if column is None else find_named(grid, [column], [], [column])
    )
    with _in_sheet(sheet_name):
        rows = series_rows(table)
        _require_rows(table, rows)
        ((name, position),) = table.positions.items()
        mark = decimal or decimal_mark(table, rows, position)
        series = []
        for row in rows:
            with _in_cell(row, name):
                series.append(number_in(row.cell(position), mark, check))
        return series


def read_records(
    path: Path,
    *,
    text: Sequence[str],
    numbers: Sequence[str],
    optional: Sequence[str] = (),
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    check: Check | None = None,
) -> list[dict[str, str]]:
    """The rows of a table, keyed by the names in `text` and `numbers`. Other columns are ignored.

    Those of the names that are also in `optional` may be absent or have empty cells, and their key is then left out.
    `check` is as for `read_column`.
    """
    names = [*text, *numbers]
    required = [name for name in names if name not in optional]
    grids = _read_grids(path, sheet, decimal, encoding, letters_matter=True)
    sheet_name, table = _only_table(grids, lambda grid: find_named(grid, required, optional, numbers))
    with _in_sheet(sheet_name):
        numeric = {name: at for name, at in table.positions.items() if name in numbers}
        rows = record_rows(table, list(numeric.values()))
        _require_rows(table, rows)
        marks = {name: decimal or decimal_mark(table, rows, at) for name, at in numeric.items()}
        records = []
        for row in rows:
            record = {}
            for name, position in table.positions.items():
                cell = row.cell(position)
                if cell or name in required:
                    with _in_cell(row, name):
                        record[name] = number_in(cell, marks[name], check) if name in numeric else text_in(cell)
            records.append(record)
        return records


def _read_grids(
    path: Path, sheet: str | int | None, decimal: str | None, encoding: str | None, *, letters_matter: bool
) -> dict[str, Grid]:
    """Sheets by name. A text file is one sheet, whose name is empty."""
    if decimal is not None and decimal not in DECIMAL_MARKS:
        raise InputError(f'decimal must be "." or ",", not {quoted(decimal)}')
    data = read_bytes(path)
    if is_workbook(data):
        return read_sheets(data, sheet)
    if sheet is not None:
        raise InputError(f"a text file has no sheets; remove sheet = {quoted(sheet)}")
    return {"": split_text(decode(data, encoding, letters_matter=letters_matter), decimal)}


def _only_table(grids: dict[str, Grid], find: Callable[[Grid], Table]) -> tuple[str, Table]:
    """The table, and the name of the one sheet that holds it."""
    filled = {name: grid for name, grid in grids.items() if grid.rows}
    if not filled:
        raise InputError("there is nothing in it")
    found: dict[str, Table | InputError] = {}
    absent: dict[str, Table | InputError] = {}
    for name, grid in filled.items():
        try:
            table = find(grid)
        except InputError as error:
            (absent if isinstance(error, NoSuchTable) else found)[name] = error
        else:
            (found if table.rows else absent)[name] = table
    if len(found) > 1:
        sheets = ", ".join(map(quoted, found))
        raise InputError(f"the sheets {sheets} could each be meant; choose one with sheet = ...")
    name = max(found or absent, key=lambda name: len(filled[name].rows))
    outcome = (found or absent)[name]
    with _in_sheet(name):
        if isinstance(outcome, InputError):
            raise outcome
    return name, outcome


def _require_rows(table: Table, rows: Sequence[Row]) -> None:
    if not rows:
        raise InputError(f"there are no values under the header in row {table.header.number}; write them downwards")


@contextmanager
def _in_sheet(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise (error.within(f"sheet {quoted(name)}") if name else error) from None


@contextmanager
def _in_cell(row: Row, column: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.within(f"row {row.number}" + (f", column {quoted(column)}" if column else "")) from None
