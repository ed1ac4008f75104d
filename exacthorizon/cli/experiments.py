"""The command that reruns the report's experiments."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from exacthorizon.cli.shell import JsonOption, app, show
from exacthorizon.errors import InputError

if TYPE_CHECKING:
    from exacthorizon.experiments import Reproduction


def _check_folder(folder: Path) -> None:
    nearest = next(place for place in (folder, *folder.absolute().parents) if os.path.lexists(place))
    if not nearest.is_dir():
        raise InputError(f"{nearest}: this is not a folder; give --out another place")
    if not os.access(nearest, os.W_OK):
        raise InputError(f"{nearest}: this folder cannot be written to; give --out another place")


@contextlib.contextmanager
def _bar() -> Iterator[Callable[[int, int], None]]:
    from rich.console import Console
    from rich.progress import Progress

    # It redraws only when told to, since a process that forks its workers should have no other thread.
    with Progress(console=Console(stderr=True), auto_refresh=False, transient=True) as bar:
        task = bar.add_task("Solving", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total, refresh=True)


def _write(result: Reproduction, folder: Path, suffix: str) -> None:
    from exacthorizon import plots
    from exacthorizon.files.text import write_text

    tables, pictured = result.to_csv(), [part for part in result.parts if part != "table-1"]
    for name, text in tables.items():
        try:
            write_text(folder / name, text)
        except InputError as error:
            raise error.within(str(folder / name)) from None
    for part in pictured:
        plots.save(plots.experiment(result, part), folder / f"{part}.{suffix}")
    names = [*tables, *(f"{part}.{suffix}" for part in pictured)]
    print(f"Wrote {', '.join(names)} in {str(folder)!r}.", file=sys.stderr)


@app.command()
def reproduce(
    parts: Annotated[
        list[str] | None, typer.Argument(metavar="[PART]...", help="table-1, figure-1, figure-2, rules (all).")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FOLDER", help="Write CSV files and pictures here.")] = None,
    suffix: Annotated[Literal["png", "svg", "pdf"], typer.Option("--format", help="Of the pictures.")] = "png",
    seed: Annotated[int, typer.Option(metavar="N", help="Of the random problems.")] = 1989,
    problems: Annotated[int, typer.Option(metavar="N", min=1, help="Of each family, for rules.")] = 100,
    workers: Annotated[int | None, typer.Option(metavar="N", min=1, help="Processes (one for each core).")] = None,
    as_json: JsonOption = False,
) -> None:
    """Rerun the report's experiments, and compare its stopping rules."""
    from exacthorizon import experiments

    if out is not None:
        _check_folder(out)
    with _bar() if sys.stderr.isatty() else contextlib.nullcontext() as progress:
        result = experiments.reproduce(*parts or (), seed=seed, problems=problems, workers=workers, progress=progress)
    show(result, as_json)
    if out is not None:
        _write(result, out, suffix)
