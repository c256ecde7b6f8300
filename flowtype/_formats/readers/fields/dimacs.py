"""DIMACS max-flow problems: `p max N M`, `n ID s`, `n ID t` and `a TAIL HEAD CAPACITY`."""

import numpy as np

from flowtype._formats.record import Record, quoted
from flowtype._formats.text.words import Lines, compare_counts, numbered_vertices, stated_count
from flowtype._model.errors import InputError
from reassemble.internal import Array

_COMMENTS = b"cC#%"
_FORMS = {"p": "p max VERTICES ARCS", "n": "n VERTEX s|t", "a": "a TAIL HEAD CAPACITY"}


def parse(data: bytes) -> Record:
    lines = Lines(data)
    problems = _of_kind(lines, "p")
    if not len(problems):
        raise InputError(f"there is no line `{_FORMS['p']}`, so it is not DIMACS")
    if len(problems) > 1:
        raise lines.error(problems[1], "a second problem starts; keep one to a file")
    _, kind, vertices, edges, *_ = *lines.words(problems[0]), "", "", ""
    if kind.lower() != "max":
        raise lines.error(problems[0], f"the problem is {quoted(kind)}; only `p max` can be read")
    at = lines.number(problems[0])
    n, m = stated_count(vertices, at, "vertices"), stated_count(edges, at, "arcs")

    terminals, arcs = _of_kind(lines, "n"), _of_kind(lines, "a")
    understood = np.isin(lines.initial, list(_COMMENTS))
    understood[np.concatenate([problems, terminals, arcs])] = True
    if not understood.all():
        line = int(understood.argmin())
        word = quoted(lines.words(line)[0])
        raise lines.error(line, f"a line starts with c, p, n or a, not with {word}")
    for letter, chosen in (("p", problems), ("n", terminals), ("a", arcs)):
        _refuse_extra_words(lines, chosen, _FORMS[letter])
    notes: list[str] = []
    compare_counts(m, len(arcs), at, notes)
    mentions = [lines.column(terminals, 1), lines.column(arcs, 1), lines.column(arcs, 2)]
    numbers = np.concatenate([cells.decimals[0][cells.decimals[1] == 0] for cells in mentions])
    first = 0 if (numbers == 0).any() and numbers.max() < n else 1
    return Record(
        lines.table(arcs, {"source": 1, "target": 2, "capacity": 3}),
        numbered_vertices(n, mentions, notes, first),
        graph=_terminals(lines, terminals, range(first, first + n)),
        notes=notes,
    )


def _of_kind(lines: Lines, letter: str) -> Array:
    found = np.flatnonzero(lines.initial | 0x20 == ord(letter))  # in either case
    words = lines.column(found, 0)
    return found[words.stop - words.start == 1]


def _refuse_extra_words(lines: Lines, chosen: Array, form: str) -> None:
    """`a 1 2 10 000` must not pass for a capacity of 10. A comment may follow."""
    extra = lines.column(chosen, len(form.split()))
    wrong = extra.given & ~np.isin(
        np.frombuffer(extra.data, np.uint8)[extra.start], list(_COMMENTS)
    )
    if wrong.any():
        row = int(wrong.argmax())
        raise lines.error(chosen[row], f"expected `{form}`, but {quoted(extra.text(row))} follows")


def _terminals(lines: Lines, chosen: Array, ids: range) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {"s": [], "t": []}
    numbers, places = lines.column(chosen, 1).decimals
    for i, role in enumerate(lines.column(chosen, 2).texts()):
        if role.lower() not in found or places[i] or int(numbers[i]) not in ids:
            span = f"from {ids.start} to {ids.stop - 1}"
            raise lines.error(chosen[i], f"expected `{_FORMS['n']}`, with a vertex {span}")
        found[role.lower()].append(f"id:{numbers[i]}")
    return {"source": found["s"], "sink": found["t"]}
