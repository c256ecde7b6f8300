"""LEMON's graph format: tables under `@nodes` and `@arcs` or `@edges`, and `@attributes`."""

import numpy as np

from flowtype._formats.record import Record, Rows
from flowtype._formats.text.words import quoted_words
from flowtype._model.errors import InputError


def parse(data: bytes) -> Record:
    vertices, edges, directed = Rows(), Rows(), []
    graph: dict[str, list[str]] = {}
    section, header = "", None
    for line, words in quoted_words(data, "#"):
        if words[0].startswith("@"):
            section, header = words[0].lower(), None
        elif section == "@attributes" and len(words) == 2:
            graph.setdefault(words[0].lower(), []).append(f"id:{words[1]}")
        elif section.endswith("nodes") or section in ("@arcs", "@edges"):
            of_edges = not section.endswith("nodes")
            if header is None:  # the ends have no names in it, and a dash stands for no columns
                header = ["@source", "@target"] * of_edges + ([] if words == ["-"] else words)
            elif len(words) != len(header):
                raise InputError(f"line {line}: {len(words)} values, but {len(header)} columns")
            else:
                (edges if of_edges else vertices).add(line, zip(header, words, strict=True))
                directed += [section == "@arcs"] * of_edges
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
    )
