"""An account of all that a field's file holds, so that a reader passes over nothing in silence.

A reader lists its format's tables, columns and keywords as `Terms`, and shows the `Account` those
that the file has. The account words the notes, and withdraws the promise of an upper bound if
something that was left out could deliver more.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from fnmatch import fnmatchcase

import numpy as np

from flowtype._formats.record import Table
from flowtype._formats.text.values import readings, word_of
from flowtype._model.wording import UPPER_BOUND, listed
from reassemble.internal import Array

POWER_LAWS = "Kirchhoff's voltage law and losses"

_MOST_NAMES = 60  # in a note
_LONGEST_NAME = 80


class Effect(Enum):
    USED = auto()
    INERT = auto()
    LIMITING = auto()
    HELPING = auto()
    UNKNOWN = auto()


@dataclass(frozen=True)
class Terms:
    """Names in lower case between spaces, with the wildcards of file names.

    A column counts only where it is not at its default. That is 0 or false, unless the name is
    followed by others, as in `angmax=0,360`.

    Attributes:
        used: read into the network.
        inert: of no effect on a maximum flow, such as costs, results and impedances.
        limiting: not modelled, but unable to make a shortfall false.
        helping: not modelled, and able to deliver more than the maximum flow.
    """

    used: str = ""
    inert: str = ""
    limiting: str = ""
    helping: str = ""


def look_up(name: str, terms: Sequence[Terms]) -> tuple[Effect, list[str]]:
    """The name's effect and its defaults, by the first of these terms that has it."""
    for own in terms:
        lists = own.used, own.inert, own.limiting, own.helping
        for effect, entries in zip(Effect, lists, strict=False):
            for entry in entries.split():
                pattern, _, defaults = entry.partition("=")
                if fnmatchcase(name.lower(), pattern):
                    return effect, (defaults or "0,false").split(",")
    return Effect.UNKNOWN, ["0", "false"]


def upper_bound_note(laws: str) -> str:
    return f"{UPPER_BOUND} on what this network can deliver: it ignores {laws}"


class Account:
    """What a file uses and its reader leaves out. `laws` are those that no maximum flow obeys."""

    def __init__(self, laws: str) -> None:
        self._laws = laws
        self._omitted: dict[str, Effect] = {}

    def omit(self, what: str, effect: Effect) -> None:
        if effect not in (Effect.USED, Effect.INERT):
            self._omitted.setdefault(what[:_LONGEST_NAME], effect)

    def tables(self, names: Iterable[str], terms: Terms, form: str = "{}") -> None:
        """Tables that have rows. One that is not known could hold edges or supplies."""
        for name in names:
            effect = look_up(name, [terms])[0]
            if effect is Effect.UNKNOWN:
                self.omit(f"{form.format(name)} (not known)", Effect.HELPING)
            else:
                self.omit(form.format(name), effect)

    def keywords(self, names: Iterable[str], terms: Sequence[Terms], form: str = "{}") -> None:
        for name in names:
            self.omit(form.format(name), look_up(name, terms)[0])

    def columns(
        self, title: str, table: Table, terms: Sequence[Terms], off: Array | None = None
    ) -> None:
        """The columns that have a value of their own in a row that is not `off`."""
        rows = np.arange(table.size) if off is None else np.flatnonzero(~off)
        for name in table.attributes:
            effect, defaults = look_up(name, terms)
            if effect not in (Effect.USED, Effect.INERT):
                idle = {"", *map(_value, defaults)}
                texts = set(table.column(name).take(rows).texts())
                if any(_value(text) not in idle for text in texts):
                    self.omit(f"{title}.{name}", effect)

    def notes(self) -> list[str]:
        """The last is the promise of an upper bound, or what stands in its way."""
        limiting, unknown, helping = (
            listed([what for what, own in self._omitted.items() if own is effect], _MOST_NAMES)
            for effect in (Effect.LIMITING, Effect.UNKNOWN, Effect.HELPING)
        )
        notes = [f"these are not modelled: {limiting}"] if limiting else []
        if unknown:
            notes.append(f"these are not known, and so not modelled: {unknown}")
        if not helping:
            return [*notes, upper_bound_note(self._laws)]
        return [
            *notes,
            f"a shortfall may be false, as these are not modelled and could deliver more: "
            f"{helping}; a maximum flow also ignores {self._laws}",
        ]


def _value(text: str) -> object:
    value: object = readings(text).get("point", word_of(text))
    return value
