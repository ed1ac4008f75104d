"""Run the examples in the README and the manual, each page in an empty folder.

A `pycon` block is a doctest. In a `console` block, each `$ exacthorizon ...` line is run, and its output is matched up
to white space, with `...` for anything. A block whose first line is `# name.ext` is first written to that file.
"""

import doctest
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"# ([\w-]+\.(?:toml|csv))\n")


def runnable(page):
    blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [(kind, text) for kind, text in blocks if kind in ("pycon", "console") or FILE_NAME.match(text)]


def run_console(text):
    for entry in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        line, _, expected = entry.partition("\n")
        command, _, target = line.partition(" > ")
        program, *arguments = shlex.split(command, comments=True)
        assert program == "exacthorizon", line
        done = subprocess.run(
            [sys.executable, "-m", program, *arguments],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            env=os.environ | {"COLUMNS": "100", "PYTHONUTF8": "1", "PYTHONUNBUFFERED": "1"},
        )
        if target:
            Path(target).write_text(done.stdout, encoding="utf-8")
        printed = "" if target else done.stdout
        pattern = ".*".join(re.escape("".join(part.split())) for part in expected.split("..."))
        assert re.fullmatch(pattern, "".join(printed.split())), f"$ {line}\n{printed}"


@pytest.mark.parametrize("page", [page for page in PAGES if runnable(page)], ids=lambda page: page.name)
def test_examples_print_what_the_page_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")
    names = {}
    for kind, text in runnable(page):
        if kind == "console":
            run_console(text)
        elif kind == "pycon":
            session = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
            assert not runner.run(session, clear_globs=False).failed
            names = session.globs
        else:
            Path(FILE_NAME.match(text)[1]).write_text(text, encoding="utf-8")


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
