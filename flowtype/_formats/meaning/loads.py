"""Supplies and demands: those that the user names, else the file's own."""

import numpy as np

from flowtype._formats.meaning.amounts import Amounts
from flowtype._formats.options import Amount
from flowtype._formats.record import quoted
from flowtype._formats.text.values import Notation
from flowtype._model.errors import InputError
from flowtype._model.numbers.arithmetic import chosen_where, times
from flowtype._model.wording import counted, setting
from reassemble.internal import Array


def supplies_and_demands(vertices: Amounts) -> tuple[Array | None, Array | None]:
    """A negative demand is left for `Network`, which makes it a supply."""
    options, stated = vertices.options, vertices.record.stated
    supplies, demands = (stated.supplies, stated.demands) if stated else (None, None)
    demands, changed = _amounts(vertices, "demands", "demand", demands)
    if stated and stated.supplies is not None and stated.generation is not None:
        # A negative load goes with the demand that replaces it.
        supplies = chosen_where(changed, stated.generation, stated.supplies)
    supplies, _ = _amounts(vertices, "supplies", "supply", supplies)
    if options.demand_scale is not None:
        if demands is None:
            raise InputError(
                f"there are no demands for {setting('demand_scale')} to multiply; "
                f"name them with {setting('demands', 'NAME')}"
            )
        if "node_demand" in vertices.record.graph and options.demands is None:
            vertices.note(f"saved demands already include any earlier {setting('demand_scale')}")
        demands = _scaled(demands, options.demand_scale, options.decimal)
    return supplies, demands


def _amounts(
    vertices: Amounts, keyword: str, noun: str, stated: Array | None
) -> tuple[Array | None, Array]:
    """The amounts, and the vertices at which a table of vertices gave them."""
    name, signed = getattr(vertices.options, keyword), noun == "demand"
    own_names = [own for own, use in vertices.table.used.items() if use == noun]
    if name is None and (name := vertices.first_apart(noun, *own_names)):
        vertices.note(f"{keyword} are from {quoted(name)}; {setting(keyword)} names another")
    key = f"node_{noun}"
    found = vertices.named(name, key, noun, 0, signed)
    origin = vertices.table.column(name).origin if name else None
    given = np.isin(np.arange(vertices.table.size), origin.rows if origin else [])
    if found is None or origin is None:
        return (stated if found is None else found), given
    own = vertices.named(None, key, noun, 0, signed) if stated is None else stated
    if own is not None:
        found = chosen_where(given, found, own)
        if kept := int(((own != 0) & ~given).sum()):
            count = counted(kept, "vertex", "vertices")
            vertices.note(f"the network's own {noun} holds at {count} without {quoted(name)}")
    return found, given


def _scaled(demands: Array, scale: Amount, decimal: str | None) -> Array:
    factor = Notation(decimal).factor(scale, "demand_scale")
    return np.where(demands > 0, times(demands, np.full(len(demands), factor, object)), demands)
