"""Networks from the objects of other libraries: data frames, matrices and pandapower's networks.

None of those libraries is imported. A frame is read as the text that it would save.
"""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from flowtype._formats.meaning.build import build
from flowtype._formats.meaning.nodes import Nodes, read_nodes
from flowtype._formats.options import FOR_PARSERS, Options
from flowtype._formats.record import Table
from flowtype._formats.record.frames import frame_table
from flowtype._formats.text.input import Input
from flowtype._model.errors import InputError
from flowtype._model.names import Names
from flowtype._model.network import Network
from flowtype._model.numbers.amounts import as_amounts
from flowtype._model.wording import listed
from reassemble.internal import Array


def from_frames(edges: Any, nodes: Any, keywords: Mapping[str, Any]) -> Network:
    from flowtype._formats.readers.tables.csv import frame_record

    options = _options(keywords, "columns")
    record = frame_record(frame_table("edges", edges, comma=options.has_commas), options.columns)
    facts = getattr(edges, "attrs", {})  # as the `to_pandas` of a result leaves them
    record.unit = facts["unit"] if isinstance(facts.get("unit"), str) else None
    if facts.get("directed") is False:
        record.directed, record.direction_note = False, None
    return build(record, options, nodes_of(nodes, options))[0]


def from_pandapower(net: Any, nodes: Any, keywords: Mapping[str, Any]) -> Network:
    from flowtype._formats.readers.power.pandapower import record_of

    if not (isinstance(net, Mapping) and hasattr(net.get("bus"), "columns")):
        raise InputError(f"expected a pandapower network, not {type(net).__name__}")

    def table(name: str) -> Table:
        frame = net.get(name)
        return Table() if frame is None or not len(frame) else frame_table(name, frame, "index")

    options = _options(keywords)
    names = [str(name) for name, it in net.items() if hasattr(it, "columns") and len(it)]
    others = [str(name) for name, it in net.items() if not hasattr(it, "columns")]
    return build(record_of(table, names, others), options, nodes_of(nodes, options))[0]


def nodes_of(given: Any, options: Options) -> Nodes | None:
    """The table of vertices, which may be a file or a frame."""
    if given is None:
        return None
    if hasattr(given, "columns"):
        index = "index" if hasattr(given, "index") and not any(given.index.names) else ""
        return Nodes("the table of nodes", frame_table("nodes", given, index, options.has_commas))
    source = Input(given, options.encoding)
    with source.blamed():
        return read_nodes(source, options.decimal)


def _options(keywords: Mapping[str, Any], *also: str) -> Options:
    for_files = {"format", "encoding", "nodes", *FOR_PARSERS}.difference(also)
    known = [own.name for own in fields(Options) if own.name not in for_files]
    for name in keywords:
        if name not in known:
            raise InputError(f"there is no option {name!r} here; they are {listed(known, 20)}")
    return Options(**keywords)


def matrix_arrays(matrix: Any, directed: bool) -> tuple[Names, Array, Array, Array]:
    """The names, tails, heads and capacities of a square matrix, row by row."""
    sparse = hasattr(matrix, "tocoo")
    shape: tuple[int, ...] = (
        (len(matrix),) * 2 if isinstance(matrix, list | tuple) else getattr(matrix, "shape", ())
    )
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"a matrix of capacities must be square, not of shape {shape}")
    names = Names(range(shape[0]))
    if hasattr(matrix, "loc"):
        if len(set(matrix.index)) < shape[0] or set(matrix.index) != set(matrix.columns):
            raise InputError("the rows and the columns must name the same vertices, each once")
        names, matrix = Names(matrix.index.to_list()), matrix[matrix.index].to_numpy()
    tails, heads, amounts = (_sparse_entries if sparse else _dense_entries)(matrix, names)
    kept = (tails != heads) & (amounts != 0)
    tails, heads, amounts = tails[kept], heads[kept], amounts[kept]
    if not directed and (tails < heads).any() and (tails > heads).any():
        order = np.lexsort([tails, heads])
        odd = (tails != heads[order]) | (heads != tails[order]) | (amounts != amounts[order])
        if odd.any():
            e = int(odd.argmax())
            u, v = min((tails[e], heads[e]), (heads[order[e]], tails[order[e]]))
            raise InputError(
                f"the matrix differs between [{u}, {v}] and [{v}, {u}]; for undirected edges it "
                "must be symmetric or triangular"
            )
        kept = tails < heads
        tails, heads, amounts = tails[kept], heads[kept], amounts[kept]
    return names, tails, heads, amounts


def _dense_entries(matrix: Any, names: Names) -> tuple[Array, Array, Array]:
    n = len(names.ids)

    def require_square(array: Array) -> None:
        if array.shape != (n, n):
            raise InputError(f"a matrix of capacities must be square, not of shape {array.shape}")

    amounts = as_amounts(matrix, lambda i: _entry(names, *divmod(i, n)), require_square, True)
    tails, heads = np.nonzero(amounts)
    return tails, heads, amounts[tails, heads]


def _sparse_entries(matrix: Any, names: Names) -> tuple[Array, Array, Array]:
    """Repeated entries add up, which they must not do in a narrow type."""
    entries = matrix.tocoo(copy=True)
    if entries.data.dtype.kind in "iu" and entries.data.itemsize < 8:
        entries.data = entries.data.astype(np.int64)
    entries.sum_duplicates()
    order = np.lexsort([entries.col, entries.row])
    tails, heads = entries.row[order], entries.col[order]
    amounts = as_amounts(
        entries.data[order], lambda i: _entry(names, tails[i], heads[i]), signed=True
    )
    return tails, heads, amounts


def _entry(names: Names, tail: int, head: int) -> str:
    return f"the capacity from {names.describe(tail)} to {names.describe(head)}"
