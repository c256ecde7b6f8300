"""TNTP road networks: `<KEY> value` lines, `~` comments, and a row for each link."""

import re
from functools import partial

import numpy as np

from flowtype._formats.record import Cells, Record, line_at, plain
from flowtype._formats.text.words import Lines, compare_counts, numbered_vertices, stated_count
from flowtype._model.errors import InputError
from flowtype._model.names import FileNames
from reassemble.internal import Array

_HEAD = 2**14  # bytes in which the headings stand
_COLUMNS = "init_node term_node capacity length free_flow_time b power speed toll link_type"


def parse(data: bytes) -> Record:
    stated = _metadata(data)
    lines = Lines(data.replace(b";", b" "))
    links = np.flatnonzero(~np.isin(lines.initial, list(b"<~#")))
    if "nodes" not in stated or not len(links):
        raise InputError("it lacks <NUMBER OF NODES> or links; TNTP networks are named *_net.tntp")
    counts = lines.count[links]
    width = int(np.bincount(counts).argmax())
    if (counts < width).any():
        lines = Lines(_with_gaps_marked(lines, links[counts < width]))
        counts = lines.count[links]
    if (counts != width).any():  # a gap would put the length in place of the capacity
        line = links[(counts != width).argmax()]
        raise lines.error(line, f"{lines.count[line]} values, where other links have {width}")
    notes: list[str] = []
    if "links" in stated:
        compare_counts(stated["links"][0], len(links), stated["links"][1], notes)

    ends = [lines.column(links, place) for place in (0, 1)]
    n = stated["nodes"][0]
    in_range = all(((cells.decimals[0] >= 1) & (cells.decimals[0] <= n)).all() for cells in ends)
    names = _column_names(data, lines.number(links[0]), width)
    return Record(
        lines.table(links, {"@source": 0, "@target": 1} | names),
        numbered_vertices(n, ends, notes) if in_range else None,  # some cities keep their own ids
        tails="@source",
        heads="@target",
        notes=notes,
        unit=_unit(data),
        find_zones=partial(_zones, stated["thru"][0]) if "thru" in stated else None,
    )


def _unit(data: bytes) -> str | None:
    """Some files have a heading such as `Capacity (veh/h)`."""
    match = re.search(rb"(?im)^[ \t]*~.*\bcapacity *\(([^()\n]{1,15})\)", data[:_HEAD])
    return match[1].decode(errors="replace").strip() if match else None


def _zones(first_through: int, names: FileNames) -> Array:
    numbers = Cells.of([str(own) for own in names.ids]).decimals[0]
    return (numbers >= 1) & (numbers < first_through)


def _with_gaps_marked(lines: Lines, short: Array) -> bytes:
    """Between tabs an empty cell shows, so the cells after it can keep their columns."""
    rows = lines.data.split(b"\n")
    filled = [at for at, row in enumerate(rows) if row and max(row) > ord(" ")]
    for at in (filled[line] for line in short.tolist()):
        rows[at] = re.sub(rb"\t *(?=\t)", b"\tNA", rows[at].strip())
    return b"\n".join(rows)


def _metadata(data: bytes) -> dict[str, tuple[int, int]]:
    """Each count with its line."""
    stated = {}
    for key, name in (("nodes", b"NUMBER OF NODES"), ("links", b"NUMBER OF LINKS")):
        if match := re.search(rb"(?i)<%b>[ \t]*([^\s;~]*)" % name, data):
            line = line_at(data, match.start())
            stated[key] = stated_count(match[1].decode(), line, key), line
    if match := re.search(rb"(?i)<FIRST THRU NODE>[ \t]*(\d{1,9})", data):
        stated["thru"] = int(match[1]), 0
    return stated


def _column_names(data: bytes, first_link: int, width: int) -> dict[str, int]:
    """The places of the attributes: by the comment above the links if it fits, else as usual."""
    above = [line.strip() for line in data.split(b"\n", first_link - 1)[:-1]]
    comment = next((line for line in reversed(above) if line[:1] == b"~"), b"").decode()
    words = re.split(r"\t" if "\t" in comment else r"\s", comment.strip("~;\t "))
    names = [re.sub(r"\(.*", "", word).strip() for word in words if word.strip()]
    if len(names) != width or "capacity" not in map(plain, names):
        names = _COLUMNS.split()[:width]
    return {name: place for place, name in enumerate(names) if place > 1}
