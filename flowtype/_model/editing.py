"""Edits of a network, as changes to its *fields*: the keywords that `Network` is made from."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from flowtype._model.arrays import is_list, require_shape
from flowtype._model.details.details import Details
from flowtype._model.errors import InputError
from flowtype._model.graphs import graph_details
from flowtype._model.names import Names
from flowtype._model.numbers.amounts import Amount, Amounts, as_amounts, concatenate, replaced
from flowtype._model.series import goes_by_name
from flowtype._model.wording import listed
from reassemble.internal import Array

Fields = dict[str, Any]
NewEdge = tuple[Hashable, Hashable, Amount] | tuple[Hashable, Hashable, Amount, Mapping[str, Any]]
Changed = Amounts | Mapping[Any, Amount]  # an amount for each edge or vertex, or for some

# The fields with an entry for each edge or vertex, and the entry that a missing field stands for.
BY_EDGE: Fields = {"tails": 0, "heads": 0, "capacities": 0, "directed": True, "lower": 0}
BY_VERTEX: Fields = {
    "node_capacities": math.inf,
    "supplies": 0,
    "demands": 0,
    "through": True,
    "positions": (math.nan, math.nan),
}


def with_amounts(fields: Fields, key: str, given: Any, find: Callable[[Any], int]) -> Any:
    """One field after a change to all its entries, or to those that a mapping names."""
    if not goes_by_name(given, _count(fields, key), find):
        return given
    names, values = zip(*given.items(), strict=True) if len(given) else ((), ())
    amounts = as_amounts(
        values,
        lambda i: f"the entry {names[i]!r:.60} of {key}",
        lambda array: require_shape(array, (len(names),), key, "name"),
        signed=True,
    )
    return replaced(_entries(fields, key), [*map(find, names)], amounts.tolist())


def part(fields: Fields, edges: Array, vertices: Array) -> Fields:
    """What is left of a network with only the marked vertices, and the marked edges among those."""
    names: Names = fields["_names"]
    edges = np.flatnonzero(edges & vertices[fields["tails"]] & vertices[fields["heads"]])
    left = {key: fields[key][edges] for key in BY_EDGE if fields[key] is not None}
    kept, number = np.flatnonzero(vertices), np.cumsum(vertices) - 1
    left["details"] = fields["details"].picked(edges, kept)
    if len(fields["tails"]) and not len(edges):  # one flag, which an empty network remembers
        left["directed"] = fields["directed"].all()
    if len(kept) < len(vertices):
        left |= {key: fields[key][kept] for key in BY_VERTEX if fields[key] is not None}
        left |= {end: number[left[end]] for end in ("tails", "heads")}
        for role in ("sources", "sinks"):
            left[role] = [name for name in fields[role] if vertices[names.require(name)]]
        left["_names"] = names.picked(kept.tolist())
    return fields | left


def union(fields: Fields, other: Fields) -> Fields:
    """A network with the edges of another after its own, and with those vertices that it lacks."""
    details: Details = fields["details"]
    if details.unit and other["details"].unit not in (None, details.unit):
        raise InputError(
            f"the network is in {details.unit}, but the new edges are in {other['details'].unit}; "
            "give both in one unit"
        )
    names, numbers = fields["_names"].including(other["_names"].unique)
    n, notes = len(fields["_names"].ids), [*fields["notes"], *_recased(names, other, numbers)]
    joined = {"_names": names, "notes": notes}
    distinct, firsts = np.unique(numbers, return_index=True)
    new = firsts[distinct >= n]  # the other's vertices that are added
    other = other | {end: numbers[other[end]] for end in ("tails", "heads")}
    for key in (*BY_EDGE, *(BY_VERTEX if len(new) else ())):
        if fields[key] is not None or other[key] is not None:
            own, added = _entries(fields, key), _entries(other, key)
            joined[key] = concatenate([own.T, (added if key in BY_EDGE else added[new]).T]).T
    sizes = len(fields["tails"]), len(other["tails"]), n
    return fields | joined | {"details": details.followed_by(other["details"], *sizes, new)}


def _recased(names: Names, other: Fields, numbers: Array) -> list[str]:
    """A note on the names that found their vertices only in another letter case."""
    found = (names.unique[v] for v in numbers.tolist())
    taken = [
        f"{typed!r:.40} as {own!r:.40}"
        for typed, own in zip(other["_names"].unique, found, strict=True)
        if str(typed) != str(own) and str(typed).casefold() == str(own).casefold()
    ]
    note = f"names in another letter case were taken as old vertices: {listed(taken)}"
    return [note] if taken else []


def listed_edges(edges: Iterable[NewEdge], directed: Any) -> Fields:
    """The fields of a network of these edges alone."""
    form = "(tail, head, capacity), maybe with a mapping of attributes after that"
    if not is_list(edges):
        raise InputError(f"new edges are a Network or a list of {form}, not {edges!r:.60}")
    rows, number = [], dict[Hashable, int]()
    for edge in edges:
        row: list[Any] = list(edge) if isinstance(edge, tuple | list | np.ndarray) else []
        row += [{}] * (len(row) == 3)
        if len(row) != 4 or not isinstance(row[3], Mapping) or not all(map(_is_name, row[:2])):
            raise InputError(f"a new edge is {form}, not {edge!r:.60}")
        ends = (end.item() if isinstance(end, np.generic) else end for end in row[:2])
        rows.append([*(number.setdefault(end, len(number)) for end in ends), *row[2:]])
    tails, heads, capacities, attributes = zip(*rows, strict=True) if rows else [()] * 4
    return {
        "_names": Names(list(number)),
        "tails": np.array(tails, int),
        "heads": np.array(heads, int),
        "capacities": capacities,
        "directed": directed,
        "lower": [own.get("lower", 0) for own in attributes],
        "details": graph_details(attributes, [], {}),
    }


def _is_name(name: object) -> bool:
    return name is not None and isinstance(name, Hashable)


def _entries(fields: Fields, key: str) -> Array:
    """A field, even if the network has none such."""
    if fields[key] is not None:
        return fields[key]
    return np.repeat([(BY_EDGE | BY_VERTEX)[key]], _count(fields, key), axis=0)


def _count(fields: Fields, key: str) -> int:
    return len(fields["tails"] if key in BY_EDGE else fields["_names"].ids)
