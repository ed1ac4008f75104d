"""Gather the pages, hand them to Sphinx, check the result, and only then put it in place."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from nbclient.exceptions import CellExecutionError

from website.checking import faults
from website.pages import stage

_MARK = ".exacthorizon-site"


class BuildFailed(Exception):
    """The message lists what must be mended."""


def build(checkout: Path, folder: Path) -> None:
    if folder.exists() and not (folder / _MARK).exists() and (folder.is_file() or any(folder.iterdir())):
        raise BuildFailed(f"{folder} holds something other than an earlier build; name a new or empty folder")
    with tempfile.TemporaryDirectory() as scratch:
        source, built = Path(scratch).resolve() / "source", Path(scratch).resolve() / "html"
        try:
            stage(checkout, source)
        except CellExecutionError as error:
            raise BuildFailed("\n".join([str(error), *error.__notes__])) from None
        options = ["--quiet", "--fail-on-warning", "--no-color", "-c", Path(__file__).parent, "-d", f"{scratch}/trees"]
        command = [sys.executable, "-m", "sphinx", *map(str, [*options, source, built])]
        sphinx = subprocess.run(command, capture_output=True, text=True, check=False)
        if sphinx.returncode:
            raise BuildFailed(sphinx.stderr.replace(f"{source}/", "").strip())
        if found := faults(built):
            raise BuildFailed("\n".join(found))
        (built / _MARK).touch()
        (built / ".nojekyll").touch()  # GitHub Pages would otherwise hide _static.
        if folder.exists():
            shutil.rmtree(folder.resolve())
        shutil.copytree(built, folder.resolve())
