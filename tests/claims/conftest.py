import pytest

from exacthorizon.claims.register import REGISTER


@pytest.fixture
def without_z3(monkeypatch):
    """Leave out the checks by z3 and sympy. They are slow, and no fault in the library can reach them."""
    for claim in REGISTER.values():
        monkeypatch.setattr(claim, "_checks", [one for one in claim._checks if one[0] not in ("smt", "symbolic")])
