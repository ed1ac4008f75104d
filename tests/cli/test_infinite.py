import json
import subprocess
import sys

import pytest

from exacthorizon import Exact, load, ties


def run(*args):
    command = [sys.executable, "-m", "exacthorizon", *map(str, args)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def answer(*args, status=0):
    done = run(*args, "--json")
    assert (done.returncode, done.stderr) == (status, "")
    return json.loads(done.stdout)


def test_a_tie_is_proved_certified_and_checked(tmp_path):
    path = tmp_path / "tie.json"
    found = answer("ties", "report-tie", "--certificate", path)
    assert (found["status"], found["optimal_first_decisions"], found["cost"]["exact"]) == (
        "proved",
        ["1", "2"],
        "pi^4/96",
    )
    assert answer("check", path)["valid"] is True
    path.write_text(path.read_text().replace('"exact": "pi^4/96"', '"exact": "1"'))
    assert answer("check", path, status=1)["step"] == "cost"


def test_solve_certifies_or_explains(tmp_path):
    assert answer("solve", "lots-weekly", "-L", 3, "--certificate", tmp_path / "c.json")["status"] == "stopped"
    assert "order 153, order 164, order 217" in " ".join(run("check", tmp_path / "c.json").stdout.split())
    found = answer("solve", "report-tie", "--max-horizon", 20)
    assert found["status"] == "limit"
    assert "can never stop" in found["diagnosis"]


def test_the_other_commands(tmp_path):
    built = answer(
        "build-tie", "report-tie-rounded", "[1]", "2,[1]", "--free", "facility.2.cost", "--output", tmp_path / "t.toml"
    )
    assert built["optimal"] is True
    assert Exact(built["value"]["exact"]) == load(tmp_path / "t.toml").facilities[1].cost
    assert Exact(answer("cost-range", "report-tie-rounded", "--free", "facility.2.cost")["high"]["exact"]) == Exact(
        built["value"]["exact"]
    )
    near = answer("near", "report-tie", "--epsilon", "1e-3")
    assert (near["status"], Exact(near["regret_bound"]["exact"]) <= Exact("1e-3")) == ("proved", True)


@pytest.mark.parametrize(
    "text", ["", "[1, 2]", '{"format": "exacthorizon-certificate", "vers', '{"a":' * 100_000], ids=len
)
def test_a_malformed_certificate_exits_2(tmp_path, text):
    (tmp_path / "c.json").write_text(text)
    done = run("check", tmp_path / "c.json")
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert "c.json" in done.stderr


def test_a_problem_that_is_slow_even_to_read_is_cut_off(tmp_path):
    path = tmp_path / "c.json"
    ties("lots-tied", certificate=path)
    certificate = json.loads(path.read_text())
    certificate["problem"]["demand"] = [" + ".join(["zeta(3, 1/7)"] * 20)] * 50_000
    path.write_text(json.dumps(certificate))
    done = run("check", path, "--max-seconds", 0.1)
    assert (done.returncode, "too large to check" in done.stderr) == (2, True)
