"""The public entry to the register."""

from __future__ import annotations

from collections.abc import Callable

from exacthorizon.claims.results import Verification
from exacthorizon.errors import InputError, quoted, suggestion
from exacthorizon.models import inputs


def verify(*claims: str, depth: int = 1, progress: Callable[[str], object] | None = None) -> Verification:
    """Check claims of the report, named by their ids, or else all of them.

    `depth` multiplies the number of sampled cases and from 2 on the bounded searches are larger. `progress` is told
    each id as its checks begin.

    >>> verify("table-1")["table-1"].verdict
    'needs-condition'

    Raises `InputError` for an unknown id.
    """
    depth = inputs.whole("depth", depth, 1)
    # The checks need Hypothesis, z3 and sympy, which are slow to load.
    from exacthorizon.claims.register import REGISTER

    checked = []
    for name in dict.fromkeys([_known(name, list(REGISTER)) for name in claims]) or REGISTER:
        if progress:
            progress(name)
        checked.append(REGISTER[name].check(depth))
    return Verification(tuple(checked), depth, bool(claims))


def _known(given: object, ids: list[str]) -> str:
    if not isinstance(given, str):
        raise InputError(f'name each claim by its id, as in verify("lemma-1", "lemma-2"), not {quoted(given)}')
    # "Theorem 8(ii)" is theorem-8-ii.
    name = "-".join(given.lower().translate(str.maketrans("()_", "   ")).split())
    if name not in ids:
        hint = suggestion(name, ids)
        raise InputError(
            f"there is no claim {quoted(given)}; {hint if hint.endswith('?') else 'choose from ' + ', '.join(ids)}"
        )
    return name
