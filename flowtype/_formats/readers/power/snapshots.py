"""PyPSA's values that change with time, and the choice of one moment among them."""

import re
from collections.abc import Mapping, Sequence
from typing import Protocol

import numpy as np

from flowtype._formats.record import quoted
from flowtype._model.errors import InputError
from flowtype._model.wording import counted, setting
from reassemble.internal import Array


class Series(Protocol):
    """One attribute of some components, for each snapshot."""

    def at(self, snapshot: int) -> dict[str, str]:
        """By the component's name."""

    def sums(self, weights: Mapping[str, float]) -> Array:
        """By snapshot, the sum of the values times their components' weights."""


def chosen_snapshot(
    names: Sequence[str], loads: Array | None, wanted: object, notes: list[str]
) -> int:
    """The one of peak load, among those that the user's words fit."""
    fitting = list(range(len(names))) if wanted is None else _fitting(names, str(wanted))
    chosen = fitting[0 if loads is None else int(np.argmax(loads[fitting]))]
    why = "is the first" if loads is None else "has the peak load"
    if len(fitting) > 1:
        notes.append(
            f"the snapshot {quoted(names[chosen])} was taken, as it {why} of "
            f"{counted(len(fitting), 'snapshot')}; {setting('snapshot')} names another"
        )
    elif wanted is not None or loads is not None:
        notes.append(f"the values are those of the snapshot {quoted(names[chosen])}")
    return chosen


def _fitting(names: Sequence[str], wanted: str) -> list[int]:
    """By a whole name; else by its start, such as a day or a period; else by position."""
    key, keys = _key(wanted), [*map(_key, names)]
    start = re.compile(re.escape(key) + r"\b")
    found = [i for i, own in enumerate(keys) if own == key]
    found = found or [i for i, own in enumerate(keys) if key and start.match(own)]
    # pandas leaves out the time if every snapshot is at midnight.
    found = found or [i for i, own in enumerate(keys) if key in (f"{own} 00:00", f"{own} 00:00:00")]
    found = found or [i for i in range(len(names)) if str(i) == key]
    if not found:
        raise InputError(
            f"there is no snapshot {quoted(wanted)}; give a name from {quoted(names[0])} to "
            f"{quoted(names[-1])}, or a position from 0 to {len(names) - 1}"
        )
    return found


def _key(name: str) -> str:
    """A period and a time may be typed as a pair, and a time as in ISO 8601."""
    name = re.sub(r"(?<=\d)T(?=\d)|Timestamp", " ", name)
    return " ".join(re.findall(r"[^\s,()'\"]+", name.casefold()))
