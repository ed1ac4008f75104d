"""The command that writes the tutorials."""

import importlib.util
import sys
from typing import Annotated

import typer

from exacthorizon.cli.shell import JsonOption, app, show


@app.command()
def tutorials(
    folder: Annotated[str, typer.Argument(metavar="FOLDER", help="Where to write them. It is made if need be.")],
    solutions: Annotated[bool, typer.Option("--solutions", help="Write the teacher's notebooks instead.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Write the course as Jupyter notebooks.

    No existing file is ever changed, so it is safe to run again in a folder that holds your work.
    """
    from exacthorizon.course import write_tutorials

    show(write_tutorials(folder, solutions=solutions), as_json)
    if not as_json and importlib.util.find_spec("jupyterlab") is None:
        print("JupyterLab is not installed here. It comes with this package's 'tutorials' extra.", file=sys.stderr)
