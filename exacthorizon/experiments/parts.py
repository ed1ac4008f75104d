"""What every experiment's result offers: a report, JSON, and CSV that a spreadsheet reads safely."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from exacthorizon.display import Displayable
from exacthorizon.numbers import Exact

Row: TypeAlias = Mapping[str, Exact | str | int | bool | None]


class Part(Displayable):
    """The result of one experiment."""

    def tables(self) -> dict[str, list[Row]]:
        """Its figures, as rows under the name of each table."""
        raise NotImplementedError

    def to_json(self) -> dict[str, Any]:
        return {
            name: [
                {key: value.to_json() if isinstance(value, Exact) else value for key, value in row.items()}
                for row in rows
            ]
            for name, rows in self.tables().items()
        }


def mean(values: Iterable[Exact | int]) -> Exact:
    listed = list(values)
    return Exact(sum(listed)) / len(listed)


def _cell(value: object) -> object:
    if isinstance(value, Exact):
        return value.decimal(15)
    if isinstance(value, bool):
        return str(value).lower()
    # A spreadsheet would run text that starts like a formula.
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value


def as_csv(rows: Sequence[Row]) -> str:
    page = io.StringIO()
    writer = csv.writer(page, lineterminator="\n")
    writer.writerows([list(rows[0]), *([_cell(value) for value in row.values()] for row in rows)])
    return page.getvalue()
