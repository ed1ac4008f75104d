"""The command that verifies the report's claims."""

import contextlib
import sys
from typing import Annotated

import typer

from exacthorizon.cli.shell import JsonOption, app, show


@app.command()
def verify(
    claims: Annotated[
        list[str] | None, typer.Argument(metavar="CLAIM", help="Explain these claims, such as lemma-2.")
    ] = None,
    depth: Annotated[int, typer.Option(metavar="N", min=1, help="Sample N times as much, and search further.")] = 1,
    as_json: JsonOption = False,
) -> None:
    """Check the report's claims: is the paper right?

    Without a CLAIM, prints the table of them all. Exits with 1 if a check disagrees with its recorded verdict.
    """
    from rich.console import Console

    from exacthorizon.claims import verifying

    status = Console(stderr=True).status("")
    with status if sys.stderr.isatty() else contextlib.nullcontext():
        found = verifying.verify(*claims or (), depth=depth, progress=lambda name: status.update(f"Checking {name}"))
    show(found, as_json)
    raise typer.Exit(int(not found.agrees))
