"""A pandas series of amounts by edge or by vertex: do its labels count, or its order?

Texts that name edges or vertices count. Whole numbers may be the labels of a data frame that was
sorted or filtered before it became the network, so they settle nothing.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from flowtype._model.errors import InputError

Finder = Callable[[Any], int]  # from the name of an edge or a vertex to its position


def is_series(given: Any) -> bool:
    return hasattr(given, "iloc") and given.ndim == 1


def in_order(given: Any, count: int, find: Finder) -> Any:
    """A whole series in the network's order, if its texts name one. Anything else is as given."""
    if not is_series(given) or len(given) != count or not _has_texts(given):
        return given
    places = _places(given, find)
    if 2 * len(places) <= count or all(at == place for at, place in places.items()):
        return given
    if len(set(places.values())) < count:
        raise InputError(
            "only some labels of the series name an edge or a vertex of their own; mend the "
            "others, or pass series.to_numpy() to go by its order"
        )
    return given.iloc[np.argsort(list(places.values()))]


def goes_by_name(given: Any, count: int, find: Finder) -> bool:
    """Whether the amounts are to be taken from `given.items()`, and not in their order."""
    if not is_series(given):
        return isinstance(given, Mapping)
    if len(given) != count or set(given.index) != set(range(count)):
        return True
    places = _places(given, find)
    if len(places) == count and list(places.values()) != list(range(count)):
        raise InputError(
            "the series' labels and its order disagree; pass series.to_dict() to go by the labels, "
            "or series.to_numpy() to go by the order"
        )
    return False


def _has_texts(series: Any) -> bool:
    return all(isinstance(label, str) for label in series.index)


def _places(series: Any, find: Finder) -> dict[int, int]:
    """By place in the series: the position that its label names, if any."""
    places = {}
    for at, label in enumerate(series.index):
        with suppress(InputError):
            places[at] = find(label)
    return places
