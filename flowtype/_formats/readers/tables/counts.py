"""Count lines round a table without a header: `n`, `n m`, `n s t`, `m s t` and the like.

Here n is the number of vertices, m the number of edges, and s and t are the terminals. A line is
taken for counts only if the body bears them out, and one that could also be an edge is refused.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from flowtype._formats.record import quoted
from flowtype._formats.text.delimited import Row
from flowtype._formats.text.words import stated_count
from flowtype._model.errors import InputError
from flowtype._model.wording import setting

# What the numbers may be, in order of preference. `nnm` is the size line of a sparse matrix.
_LAYOUTS = ("n", "m", "nm", "mn", "nnm", "nst", "nmst", "nstm", "stnm", "mnst", "mst")
_MEANINGS = {"n": "vertices", "m": "edges", "s": "source", "t": "sink", "x": "unused"}
_LETTERS = {
    **dict.fromkeys(("n", "nodes", "vertices"), "n"),
    **dict.fromkeys(("m", "edges", "arcs"), "m"),
    **{"source": "s", "sink": "t", "target": "t"},
}
_NAME = "|".join(sorted(_LETTERS, key=len, reverse=True))
_WORDED = re.compile(
    rf"(?:(?:{_NAME}|[0-9]{{1,18}}(?![0-9]))(?:[ :=,;x\xd7*]+|(?<=[0-9])|$)){{2,8}}", re.I
)
_END_MARK = re.compile(r"0( 0)*|-1( -1)*")
_MOST_LINES, _MOST_WORDS = 5, 16
_FEW_VERTICES = 1_000_000  # more than these are kept only if the edges mention them


@dataclass
class Counted:
    """A body of rows, and what the lines round it say."""

    body: list[Row]
    vertices: range | None = None
    terminals: dict[str, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def whole_numbers(row: Row) -> list[int]:
    """The row's numbers, up to a comment; none if it holds anything else."""
    if worded := _worded(row):
        return worded[1]
    words = re.split(r"#|//", " ".join(row[1]))[0].split()
    if not all(word.isascii() and word.isdigit() and len(word) < 19 for word in words):
        return []
    return [int(word) for word in words]


def _worded(row: Row) -> tuple[str, list[int]] | None:
    """The letters and numbers of counts with names: `n = 4`, `4 nodes`, `nodesxedges 4x5`."""
    if len(row[1]) > _MOST_WORDS or not _WORDED.fullmatch(text := " ".join(row[1]).lower()):
        return None
    letters = "".join(_LETTERS[name] for name in re.findall(_NAME, text))
    numbers = [*map(int, re.findall("[0-9]+", text))]
    return (letters, numbers) if len(set(letters)) == len(letters) == len(numbers) else None


def _stands_out(row: Row, width: int) -> bool:
    """`n 4` could be an edge, but `nodes 4` and `n = 4` could not."""
    no_edge = _worded(row) and re.search(r"[:=]|[a-z]s(\b|x)", " ".join(row[1]), re.I)
    return bool(no_edge or (len(row[1]) != width and whole_numbers(row)))


def set_apart(rows: list[Row]) -> tuple[list[Row], list[Row], list[Row]]:
    """The lines of whole numbers above and below the body, which differ from it in width."""
    widths = Counter(len(cells) for _, cells in rows)
    width = max(widths, key=lambda own: (own > 2 or widths[own] > 2, widths[own], own))

    def odd(ends: Sequence[Row]) -> int:
        count = 0
        while count < len(ends) and _stands_out(ends[count], width):
            count += 1
        return count

    above = odd(rows[:_MOST_LINES])
    if above and len(rows) > above + 1 and _END_MARK.fullmatch(" ".join(rows[-1][1])):
        last_of_matrix = len(rows[-1][1]) == width == len(rows) - above
        rows = rows if last_of_matrix else rows[:-1]
    below = odd(rows[:-3:-1]) if above else 0
    return rows[:above], rows[above : len(rows) - below], rows[len(rows) - below :]


def without_counts(rows: list[Row], certain: bool) -> Counted:
    """The edges among these rows. With `certain`, the user says that the first is no edge."""
    above, body, below = set_apart(rows)
    if above and not below and (named := _with_named_terminals(above, body)):
        return named
    if above:
        return _require_fit(above, _Body(body), below)
    first, rest = whole_numbers(rows[0]), _Body(rows[1:])
    if len(rows) > 2 and len(first) == 2 and first[1] == len(rows) - 2:
        shorter = _Body(rows[2:])
        if shorter.fills(first[0]) and first[1] > first[0]:
            raise InputError(
                f"line {rows[0][0]}: these counts leave one line over, which may name the "
                "terminals but looks like an edge; move them to the count line, as in `n m s t`"
            )
    if certain:
        return _require_fit(rows[:1], rest, [], (*_LAYOUTS, "nmx"))
    if not (rest.rows and 2 <= len(first) <= 4):
        return Counted(rows)
    verdict = rest.are_counts(first)
    if verdict is None:
        raise InputError(
            f"line {rows[0][0]}: {quoted(' '.join(rows[0][1]))} could be a count line or an edge; "
            f"give {setting('format', 'counted')} or {setting('format', 'edgelist')}"
        )
    counts_edges = len(first) == 3 and first[0] == len(rest.rows) and not rest.fills(first[0])
    known = ("mst", *_LAYOUTS) if counts_edges else _LAYOUTS
    return _require_fit(rows[:1], rest, [], known) if verdict else Counted(rows)


def _with_named_terminals(above: list[Row], rows: list[Row]) -> Counted | None:
    """A line such as `s t`, first or last among edges that all have a capacity.

    It could be an edge without one, so the count of edges must show that it is not.
    """
    numbers = [number for row in above for number in whole_numbers(row)]

    def fits(body: _Body) -> bool:
        return len(numbers) == 2 and any(body.fits(layout, numbers) for layout in ("nm", "mn"))

    if not rows or fits(_Body(rows)):
        return None
    for (line, names), others in ((rows[0], rows[1:]), (rows[-1], rows[:-1])):
        body = _Body(others)
        known = len(names) == len((body.tails | body.heads) & set(names)) == 2
        if known and fits(body) and all(len(cells) > 2 for _, cells in others):
            found = _require_fit(above, body, [])
            found.terminals = {"source": names[:1], "sink": names[1:]}
            found.notes.append(f"line {line} names the source and the sink")
            return found
    return None


@dataclass
class _Body:
    rows: list[Row]

    @cached_property
    def tails(self) -> set[str]:
        return {cells[0] for _, cells in self.rows}

    @cached_property
    def heads(self) -> set[str]:
        return {cells[1] for _, cells in self.rows if len(cells) > 1}

    @cached_property
    def span(self) -> tuple[int, int] | None:
        """The lowest and the highest vertex, if all are plain numbers."""
        names = self.tails | self.heads
        if not names or not all(re.fullmatch(r"0|[1-9][0-9]{0,17}", name) for name in names):
            return None
        return min(map(int, names)), max(map(int, names))

    def numbering(self, n: int) -> range | None:
        if self.span is None:
            return None
        ids = range(n) if self.span[0] == 0 else range(1, n + 1)
        return ids if self.span[1] in ids else None

    def fills(self, n: int) -> bool:
        ids = self.numbering(n)
        return bool(ids and self.span and self.span[1] == ids[-1])

    def fits(self, layout: str, numbers: list[int]) -> bool:
        said = dict(zip(layout, numbers, strict=True))
        if layout == "nnm" and numbers[0] != numbers[1]:
            return False
        names, n = self.tails | self.heads, said.get("n")
        terminals = {said[end] for end in "st" if end in said}
        return (
            said.get("m", len(self.rows)) == len(self.rows)
            and (n is None or len(names) <= n)
            and (n is None or "m" in said or self.span is None or self.span[1] <= n)
            and len(terminals) != 1
            and all(str(v) in names or v <= (n or 0) for v in terminals)
        )

    def are_counts(self, numbers: list[int]) -> bool | None:
        """For a first line as wide as an edge: yes, no, or None if it could be either."""
        n, m = numbers[0], len(self.rows)
        if m in numbers[1:] and numbers[:3] == [n, n, m] and self.numbering(n):
            return True  # as an edge it would be a loop
        if numbers[1] == m and self.numbering(n):
            if m > n:  # then it is no vertex
                return True if len(numbers) != 3 else None
            if self.fills(n):
                return None
        if len(numbers) == 3 and self.fills(n) and self.fits("nst", numbers):
            s, t = map(str, numbers[1:])
            natural = s in self.tails - self.heads and t in self.heads - self.tails
            if str(n) not in self.tails | self.heads:  # so they are numbered from 0
                if natural or numbers[1:] == [0, n - 1]:
                    return True
            elif natural or numbers[1:] == [1, n]:
                return None
        if len(numbers) == 3 and n == m and self.fits("mst", numbers):
            s, t = map(str, numbers[1:])
            natural = s in self.tails - self.heads and t in self.heads - self.tails
            natural |= self.span == tuple(numbers[1:])
            if str(m) not in self.tails | self.heads:
                return natural or None
            return None if natural else False
        return False


def _require_fit(
    above: list[Row], body: _Body, below: list[Row], known: Sequence[str] = _LAYOUTS
) -> Counted:
    line = above[0][0]
    numbers = [number for row in above + below for number in whole_numbers(row)]
    letters = "".join(
        worded[0] if (worded := _worded(row)) else "." * len(whole_numbers(row))
        for row in above + below
    )
    if "." not in letters:
        known = [letters]
    elif letters.strip("."):  # some counts have their names, and others not
        known = [own for own in _LAYOUTS if re.fullmatch(letters, own)]
    elif len(numbers) > 1 and whole_numbers(above[0]) == [1] and len(above) > 1:
        known = [*_LAYOUTS, *("1" + own for own in _LAYOUTS)]  # the number of problems in the file
    layouts = (own for own in known if len(own) == len(numbers) and body.fits(own, numbers))
    layout = next(layouts, None)
    if layout is None:
        raise InputError(
            f"line {line}: the counts {quoted(' '.join(map(str, numbers)))} do not fit the "
            f"{len(body.rows):,} edges on {len(body.tails | body.heads):,} vertices below; "
            "correct them, or if the line is an edge, add a header such as from,to,capacity"
        )
    said = dict(zip(layout, numbers, strict=True))
    said.pop("1", None)
    if layout == "n" and body.rows and body.span:
        first = body.rows[0]
        if whole_numbers(first) == [*body.span, len(body.rows) - 1]:
            raise InputError(
                f"line {first[0]}: this could be an edge, or the terminals and a count of edges; "
                f"make line {line} `n m` if it is an edge, and else join the two as `n m s t`"
            )
    facts = ", ".join(f"{_MEANINGS[letter]} {number}" for letter, number in said.items())
    found = Counted(body.rows, notes=[f"line {line} starts the counts: {facts}"])
    if "n" in said and stated_count(str(said["n"]), line, "vertices") <= _FEW_VERTICES:
        found.vertices = body.numbering(said["n"])
    if "s" in said:
        if found.vertices and not all(said[end] in found.vertices for end in "st"):
            found.vertices = range(min(found.vertices[0], said["s"], said["t"]), said["n"] + 1)
        found.terminals = {"source": [f"id:{said['s']}"], "sink": [f"id:{said['t']}"]}
    return found
