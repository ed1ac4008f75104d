import json
import subprocess
import sys


def run(*args):
    command = [sys.executable, "-m", "exacthorizon", "tutorials", *map(str, args)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_it_says_what_it_wrote_and_what_it_kept(tmp_path):
    (tmp_path / "01-floats.ipynb").write_text("my work")
    done = run(tmp_path)
    assert done.returncode == 0
    assert "Kept your own 01-floats.ipynb" in done.stdout
    assert (tmp_path / "01-floats.ipynb").read_text() == "my work"


def test_the_command_to_begin_can_be_pasted_however_long_the_path(tmp_path):
    folder = tmp_path / ("my course " * 15).strip()
    assert f"jupyter lab '{folder}/index.ipynb'" in run(folder).stdout.splitlines()[-1]


def test_json_lists_exactly_the_files_written(tmp_path):
    found = json.loads(run(tmp_path, "--solutions", "--json").stdout)
    assert found["index"] == "index-solutions.ipynb"
    assert {tmp_path / name for name in found["written"]} == {path for path in tmp_path.rglob("*") if path.is_file()}


def test_a_folder_that_cannot_be_made_is_bad_input(tmp_path):
    (tmp_path / "notes").write_text("mine")
    done = run(tmp_path / "notes")
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert "notes" in done.stderr
