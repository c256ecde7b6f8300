"""A table of scenarios: a row of capacities for each, and a column for each edge that changes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice

from flowtype._formats.record import Cells, plain, quoted
from flowtype._formats.text.delimited import Row, Sheet
from flowtype._formats.text.input import Input, Source
from flowtype._formats.text.values import Notation, is_number
from flowtype._formats.text.words import TOTAL
from flowtype._model.edge_names import ARROW, POSITION, EdgeFinder
from flowtype._model.errors import InputError
from flowtype._model.network import AnyNetwork, Network, as_network, edge_finder
from flowtype._questions.scenarios.rows import ChangedCells, ScenarioTable

_NAME_COLUMNS = {"scenario", "scenarios", "scenarioid", "name", "case", "id", "label", "unnamed0"}
_REMARKS = re.compile(r"note|remark|comment|description|$", re.I)
_FLOATS_NOTE = "the scenarios have long decimals, so values are within a relative 1e-12"
_TEXT_CELLS, _MOST_ROWS = 2**18, 2**12  # held at once


@dataclass(frozen=True)
class _Layout:
    after: int  # the line of the header
    header: list[str]  # empty if there is none
    edges: list[int]
    columns: list[int]  # of these edges
    name: int | None  # the column of the scenarios' names

    @property
    def width(self) -> int:
        return len(self.header) or len(self.edges) + (self.name is not None)


def read_scenarios(
    file: Source, network: AnyNetwork, *, encoding: str | None = None, decimal: str | None = None
) -> ScenarioTable:
    """A table of capacities, for `Plan.scenarios` or `Plan.max_flow_values`, in bounded memory.

    Its header names the edges that change, and an empty cell changes nothing. `encoding` and
    `decimal` are as for `read`.

    >>> import io, flowtype
    >>> network = flowtype.Network.from_arrays([0, 1], [1, 2], [4, 3])
    >>> table = read_scenarios(io.StringIO("scenario,1 -> 2\\ntoday,\\nwidened,9"), network)
    >>> list(table.names()), flowtype.Plan(network).max_flow_values(0, 2, table).tolist()
    (['today', 'widened'], [3, 4])
    """
    source, network = Input(file, encoding), as_network(network)
    with source.blamed():
        finder, notes = edge_finder(network), source.notes
        sheet = Sheet(source.lines(), partial(_is_header, finder))
        layout = _layout(sheet, finder, notes)
        batches = _batches(sheet, layout, network, Notation(decimal, sheet.delimiter, notes), notes)
        return ScenarioTable(network, layout.edges, batches, notes)


def _batches(
    sheet: Sheet, layout: _Layout, network: Network, notation: Notation, notes: list[str]
) -> Iterator[ChangedCells]:
    size = min(max(16, _TEXT_CELLS // max(layout.width, 1)), _MOST_ROWS)
    # Joined files repeat their header.
    repeated = [] if all(map(is_number, layout.header)) else layout.header
    waiting = (row for row in sheet.rows(layout.after) if row[1] != repeated)
    done, last = 0, None
    while held := list(islice(waiting, size)):
        yield _batch(held, done, layout, network, notation, notes)
        done, last = done + len(held), held[-1]
    if last is None:
        raise InputError("it has a header, but no scenarios")
    line, cells = last
    if layout.name == 0 and done > 1 and (len(cells) == 1 or TOTAL.fullmatch(cells[0])):
        notes.append(f"line {line}, {quoted(cells[0])}, was counted as a scenario")


def _is_header(finder: EdgeFinder, cells: list[str]) -> bool:
    titles = [cell for cell in cells[:20] if len(cell) < 1000 and not is_number(cell)]
    named = len(cells) > 1 and plain(cells[0]) in _NAME_COLUMNS
    # A first cell may be the name of a scenario, such as `a -> b`, in a file with no header.
    candidates = titles[1:] if len(titles) < len(cells[:20]) else titles
    return named or any(finder.column(title) for title in candidates)


def _layout(sheet: Sheet, finder: EdgeFinder, notes: list[str]) -> _Layout:
    m = len(finder.tails)
    line, cells = sheet.header or sheet.first_full_row()
    numbers = [is_number(cell) for cell in cells]
    positions = [str(e) for e in range(m)] if len(cells) - m in (0, 1) else None
    if m > 1 and cells[-m:] == positions and not any(cells[:-m]):  # as pandas writes an array
        notes.append(f"line {line} was read as a header of edge positions")
    elif not sheet.header and any(numbers):
        named = len(cells) > m and not numbers[0]
        return _Layout(
            line - 1, [], list(range(m)), list(range(named, named + m)), 0 if named else None
        )

    name, columns = _roles(sheet, finder, (line, cells), notes)
    titles = [cells[i] for i in columns]
    found = [finder.column(title) for title in titles]
    if len(titles) == m and not all(found) and not any(map(ARROW.search, titles)):
        numbered = [int(match[1]) for match in map(POSITION.fullmatch, titles) if match]
        if numbered in ([], list(range(1, m + 1))) and finder.names_fit_order(titles):
            notes.append("the scenarios' columns were read as the edges in file order")
            return _Layout(line, cells, list(range(m)), columns, name)
    try:
        edges = finder.one_each(titles, found)
    except InputError as error:
        raise InputError(f"line {line}: {error}") from None
    for title, own in zip(titles, found, strict=True):
        if finder.named(title) not in ([], own):
            notes.append(
                f"the column {quoted(title)} was read as {finder.describe(own[0])}; "
                f"write id:{title} for the edge of that name"
            )
            break
    return _Layout(line, cells, edges, columns, name)


def _roles(
    sheet: Sheet, finder: EdgeFinder, header: Row, notes: list[str]
) -> tuple[int | None, list[int]]:
    """The column of names, and the columns of capacities. Others hold remarks."""
    line, titles = header
    below = [row for at, row in sheet.sample if at > line]

    def holds_text(i: int) -> bool:
        if ARROW.search(titles[i]) or POSITION.fullmatch(titles[i]):
            return False
        texts = [row[i] for row in below if i < len(row) and row[i]]
        return not any(map(is_number, texts)) and (bool(texts) or bool(_REMARKS.match(titles[i])))

    texts = [i for i in range(len(titles)) if holds_text(i)]
    names = [i for i, title in enumerate(titles) if title and plain(title) in _NAME_COLUMNS]
    names += texts + [0] * (not titles[0])  # pandas leaves its index without a title
    spare = len(titles) == len(finder.tails) + 1 and not ARROW.search(titles[0])
    name = names[0] if names else 0 if spare and not POSITION.fullmatch(titles[0]) else None
    if ignored := [quoted(titles[i]) for i in dict.fromkeys(names) if i != name and titles[i]]:
        notes.append(f"these columns of the scenarios were ignored: {', '.join(ignored[:8])}")
    others = {*names, name}
    return name, [i for i in range(len(titles)) if i not in others]


def _batch(
    rows: list[Row],
    done: int,
    layout: _Layout,
    network: Network,
    notation: Notation,
    notes: list[str],
) -> ChangedCells:
    names, texts, width = [], [], layout.width
    for number, (line, cells) in enumerate(rows, done + 1):
        if not layout.header and len(cells) != width:
            raise InputError(
                f"line {line}: {len(cells) - (layout.name is not None)} capacities for "
                f"{network.n_edges} edges; give them all, or add a header that names the edges"
            )
        if len(cells) > width:
            raise InputError(f"line {line}: {len(cells)} cells, but the header has {width}")
        cells = cells + [""] * (width - len(cells))
        names.append((layout.name is not None and cells[layout.name]) or str(number))
        texts += [cells[i] for i in layout.columns]

    def describe(i: int) -> str:
        row, column = divmod(i, len(layout.edges))
        edge = network.describe_edge(layout.edges[column])
        return f"line {rows[row][0]}: the capacity of edge {edge}"

    typed = Cells.of(texts)
    amounts = notation.long_floats(typed)
    if amounts is None:
        amounts = notation.amounts(typed, describe)
    elif _FLOATS_NOTE not in notes:
        notes.append(_FLOATS_NOTE)
    return names, amounts.reshape(len(rows), -1), typed.given.reshape(len(rows), -1)
