"""LEMON's graph format: tables under `@nodes` and `@arcs` or `@edges`, and `@attributes`."""

import numpy as np

from flowtype._formats.record import Record, Rows, quoted
from flowtype._formats.text.delimited import Row
from flowtype._formats.text.words import quoted_words
from flowtype._model.errors import InputError
from flowtype._model.wording import listed, setting

_EDGES = ("@arcs", "@edges")
_KINDS = ("@nodes", "@red_nodes", "@blue_nodes", *_EDGES, "@attributes")

_Section = tuple[str, str, list[Row]]  # its kind, its name and its rows


def parse(data: bytes, layer: str | None) -> Record:
    vertices, edges, directed, notes = Rows(), Rows(), [], list[str]()
    graph: dict[str, list[str]] = {}
    for kind, _, rows in _chosen(_sections(data), layer, notes):
        if kind == "@attributes":
            for key, value in (words for _, words in rows if len(words) == 2):
                graph.setdefault(key.lower(), []).append(f"id:{value}")
        elif kind in _EDGES:
            _add(edges, rows, ["@source", "@target"])  # the ends have no names in the header
            directed += [kind == "@arcs"] * len(rows[1:])
        else:
            _add(vertices, rows, [])
    if not vertices.lines and not edges.lines:
        raise InputError("there are no @nodes or @arcs in it, so it is not LEMON's format")
    return Record(
        edges.table(),
        vertices.table() if vertices.lines else None,
        ids="label",
        tails="@source",
        heads="@target",
        directed=np.array(directed, bool),
        graph=graph,
        notes=notes,
    )


def _sections(data: bytes) -> list[_Section]:
    sections: list[_Section] = [("", "", [])]
    for line, words in quoted_words(data, "#"):
        if words[0].startswith("@"):
            sections.append((words[0].lower(), " ".join(words[1:]), []))
        else:
            sections[-1][2].append((line, words))
    return sections[1:]


def _chosen(sections: list[_Section], wanted: str | None, notes: list[str]) -> list[_Section]:
    """Sections of one kind are alternatives. As in LEMON, the first counts unless one is named."""
    names = [quoted(name) for _, name, _ in sections if name]
    if wanted is not None and all(name != wanted for _, name, _ in sections):
        raise InputError(f"no section is named {wanted!r}; the names are {listed(names) or 'none'}")
    chosen: dict[str, _Section] = {}
    for section in sorted(sections, key=lambda section: section[1] != wanted):
        kind, name, _ = section
        rivals = [chosen[own][1] for own in _EDGES if own in chosen and kind in _EDGES]
        if kind in _KINDS and rivals in ([], [name]):
            chosen.setdefault(kind, section)
    if others := [
        f"{own[0]} {own[1]}".strip() for own in sections if chosen.get(own[0]) is not own
    ]:
        advice = f"; {setting('layer', 'NAME')} chooses among those of one kind" * bool(names)
        notes.append(f"these sections were not read: {listed(others)}{advice}")
    return [section for section in sections if chosen.get(section[0]) is section]


def _add(table: Rows, rows: list[Row], ends: list[str]) -> None:
    """A dash stands for no columns. `+name` holds from tail to head, and `-name` back."""
    titles = [title for _, words in rows[:1] for title in words if title != "-"]
    paired = {title[1:] for title in titles if title[:1] == "-" and f"+{title[1:]}" in titles}
    prefixes = {"+": "", "-": "reverse_"}
    header = ends + [
        prefixes[title[0]] + title[1:] if title[1:] in paired and title[0] in prefixes else title
        for title in titles
    ]
    for line, words in rows[1:]:
        if len(words) != len(header):
            raise InputError(f"line {line}: {len(words)} values, but {len(header)} columns")
        table.add(line, zip(header, words, strict=True))
