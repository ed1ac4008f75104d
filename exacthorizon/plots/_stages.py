"""Choose the horizons at which to draw a problem."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterable
from typing import Any, TypeAlias

from exacthorizon.errors import DataExhausted, InputError
from exacthorizon.models import inputs
from exacthorizon.networks.network import Network
from exacthorizon.numbers import Exact, Number
from exacthorizon.plots._canvas import short
from exacthorizon.search.forward import Search

Horizons: TypeAlias = Number | Iterable[Number] | None
_MOST_EPOCHS = 5_000


def early_horizon(network: Network, prune: bool | None, depth: int) -> Exact:
    """A round horizon by which every frontier strategy has taken about `depth` steps, unless the data end first."""
    search, epochs = Search(network, prune=prune), []
    with contextlib.suppress(DataExhausted):
        for step in search:
            epochs.append(step.epoch)
            depths = [label.depth for label in search._labels]
            if min(depths) >= depth or max(depths) >= 3 * depth or len(epochs) > _MOST_EPOCHS:
                break
    if search.finished:
        return Exact(math.floor(epochs[-1]) + 1)
    last = epochs[-1] if epochs else Exact(0)
    if last <= 0:
        return last
    unit = Exact(10) ** math.floor(math.log10(float(last)) - 1)
    return math.floor(last / unit) * unit if last < 1 else Exact(math.floor(last))


def one_horizon(at: Number | None, network: Network, prune: bool | None, depth: int) -> Exact:
    return early_horizon(network, prune, depth) if at is None else inputs.number("at", at, "not negative")


def several_horizons(
    at: Any, network: Network, prune: bool | None, *, depth: int, spread: int, most: int
) -> list[Exact]:
    """The horizons listed, in order, or else about `spread` round ones up to the one given."""
    if inputs.is_list(at):
        listed = sorted(set(inputs.numbers("at", at, "not negative")))
        if len(listed) > most:
            raise InputError(f"this picture has room for {most} horizons, not {len(listed)}; give fewer")
        return listed
    last = one_horizon(at, network, prune, depth)
    if not last:
        return [last]
    unit = Exact(10) ** math.floor(math.log10(float(last / spread)))
    step = next(unit * n for n in (1, 2, 5, 10, 20) if unit * n * spread >= last)
    if last >= 2:
        step = max(step, Exact(1))
    return [*(step * n for n in range(1, math.ceil(last / step))), last]


def before(at: Exact, inclusive: bool) -> str:
    return f"{'up to' if inclusive else 'before'} T = {short(at)}"
