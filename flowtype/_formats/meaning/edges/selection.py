"""Which edges count: those that the user picks, and those that are in service."""

from collections.abc import Hashable

import numpy as np

from flowtype._formats.options import Options
from flowtype._formats.record import Record, Table, plain, quoted
from flowtype._formats.text.values import NO, YES, readings, word_of
from flowtype._model.details.attributes import items_in_brackets
from flowtype._model.errors import InputError
from flowtype._model.wording import counted, listed, setting
from reassemble.internal import Array

_ON = YES | {"t", "on", "up", "ok", "in", "inservice", "active", "enabled", "online", "available"}
_ON |= {"operational", "operating", "inoperation", "existing"}
_OFF = NO | {"f", "off", "down", "out", "outofservice", "notinservice", "inactive", "disabled"}
_OFF |= {"offline", "unavailable", "failed", "outage", "abandoned", "decommissioned", "retired"}
# An open pipe carries flow, and an open switch does not. A study may be of today or of the plan.
_DOUBTFUL = {"open", "closed", "planned", "proposed", "construction", "underconstruction"}
_DOUBTFUL |= {"maintenance", "standby", "blocked"}

_SAY_IN = ("in_service", "br_status", "status", "active", "is_active", "enabled", "available")
_SAY_OUT = ("out_of_service", "disabled", "inactive", "under_construction")


def chosen_rows(record: Record, options: Options) -> Array:
    """The edges that `only` keeps."""
    kept = np.ones(record.edges.size, bool)
    conditions = options.conditions("only")
    for column, values in conditions.items():
        kept &= meeting(record.edges, column, values)
        record.edges.use("selection", column)
    if conditions and not kept.any():
        raise InputError(f"no edge meets all the conditions of {setting('only')}")
    if not kept.all():
        record.notes.append(
            f"{kept.sum():,} of {len(kept):,} edges were kept, and are numbered without the others"
        )
    return np.flatnonzero(kept)


def meeting(edges: Table, column: str, values: list[str]) -> Array:
    """The edges with one of these values. A value that no edge has is probably misspelt."""
    if not edges.spellings(column):
        names = [quoted(name) for name in edges.uses()]
        raise InputError(f"no edge has the attribute {quoted(column)}; they have {listed(names)}")
    texts, codes = edges.column(column).categories()
    keys = [{*map(_key, [text, *(items_in_brackets(text) or ())])} for text in texts]
    for value in values:
        if _key(value) not in set().union(*keys):
            raise InputError(
                f"no edge has {quoted(value)} as its {quoted(column)}; "
                f"the values are {listed([*map(quoted, texts)])}"
            )
    wanted = set(map(_key, values))
    return np.array([not wanted.isdisjoint(own) for own in keys], bool)[codes]


def _key(text: str) -> Hashable:
    """380 is 380.0, and letter case does not matter."""
    number: Hashable = readings(text).get("point", text.casefold())
    return number


def out_of_service(record: Record, options: Options) -> Array:
    """The edges that an attribute switches off. One that `only` names is the user's to judge."""
    if record.stated:
        return record.stated.closed
    edges, off = record.edges, np.zeros(record.edges.size, bool)
    settled = {plain(name) for name in [*options.conditions("only"), options.capacity or ""]}
    for known in (*_SAY_IN, *_SAY_OUT):
        if plain(known) in settled or not edges.spellings(known):
            continue
        name = edges.spellings(known)[0]
        texts, codes = edges.column(name).categories()
        words = [word_of(text) for text in texts]
        on_words, off_words = (_ON, _OFF) if known in _SAY_IN else (NO | {"f"}, YES | {"t"})
        if set(words) <= on_words | off_words | {""}:
            edges.use("service", name)
            own = np.array([word in off_words for word in words], bool)[codes]
            off |= own
            if own.any():
                record.notes.append(
                    f"{quoted(name)} puts {counted(int(own.sum()), 'edge')} out of service, "
                    "with the capacity 0"
                )
        elif not (off_words | _DOUBTFUL).isdisjoint(words) and len(words) > 1:
            doubt = (
                f"cannot tell from {quoted(name)} which edges are in service, as its values are "
                f"{listed([*map(quoted, texts)])}; give {setting('only', f'{name}=VALUE')} "
                "with each value to keep"
            )
            if record.delimiter:
                raise InputError(doubt)
            record.notes.append(f"all edges were kept: {doubt}")
    return off
