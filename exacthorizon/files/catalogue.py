"""The list of shipped examples."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from exacthorizon.display import Block, Displayable, Table
from exacthorizon.files.problems import example_paths, read_keys


class Example(NamedTuple):
    name: str
    model: str
    title: str
    text: str


@dataclass(frozen=True, repr=False)
class Examples(Displayable):
    """The answer of `examples`. Each entry has a `name`, `model` and `title`, and the `text` of its file."""

    entries: tuple[Example, ...]

    def to_json(self) -> dict[str, Any]:
        return {"examples": [entry._asdict() for entry in self.entries]}

    def _blocks(self) -> Iterable[Block]:
        yield Table(("name", "model", "what it shows"), [entry[:3] for entry in self.entries])
        yield "Run one with 'exacthorizon solve NAME'. Start a problem of your own with 'exacthorizon examples NAME'."


def examples() -> Examples:
    """The shipped examples. Any function that takes a problem takes one of their names.

    >>> "report-tie" in [entry.name for entry in examples().entries]
    True
    """
    entries = []
    for name, path in example_paths().items():
        keys = read_keys(path)
        entries.append(Example(name, keys["model"], keys["title"], path.read_text(encoding="utf-8")))
    return Examples(tuple(entries))
