"""Supplies and demands: those that the user names, else the file's own."""

import numpy as np

from flowtype._formats.meaning.amounts import Amounts
from flowtype._formats.options import Amount
from flowtype._formats.parts import times
from flowtype._formats.record import quoted
from flowtype._formats.text.values import Notation
from flowtype._model.errors import InputError
from flowtype._model.wording import setting
from reassemble.internal import Array


def supplies_and_demands(vertices: Amounts) -> tuple[Array | None, Array | None]:
    """A negative demand is left for `Network`, which makes it a supply."""
    options, stated = vertices.options, vertices.record.stated
    supplies = _amounts(vertices, "supplies", "supply", stated.supplies if stated else None)
    demands = _amounts(vertices, "demands", "demand", stated.demands if stated else None)
    if options.demand_scale is not None:
        if demands is None:
            raise InputError(
                f"there are no demands for {setting('demand_scale')} to multiply; "
                f"name them with {setting('demands', 'NAME')}"
            )
        demands = _scaled(demands, options.demand_scale, options.decimal)
    return supplies, demands


def _amounts(vertices: Amounts, keyword: str, noun: str, stated: Array | None) -> Array | None:
    name, signed = getattr(vertices.options, keyword), noun == "demand"
    if name is None and (name := vertices.first_apart(noun, keyword)):
        vertices.note(f"{keyword} are from {quoted(name)}; {setting(keyword)} names another")
    found = vertices.named(name, f"node_{noun}", noun, 0, signed)
    return stated if found is None else found


def _scaled(demands: Array, scale: Amount, decimal: str | None) -> Array:
    factor = Notation(decimal).factor(scale, "demand_scale")
    return np.where(demands > 0, times(demands, np.full(len(demands), factor, object)), demands)
