"""`write`: a network as GML that reads back the same, here and in networkx."""

import io
import math
import re
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TextIO, cast

import numpy as np

from flowtype._formats.text.output import FilePath, require_extension, write_text
from flowtype._formats.writers.attributes import declared, gml_amount, gml_text
from flowtype._model.details.details import PLANE, WGS_84
from flowtype._model.names import FileNames
from flowtype._model.network import Network, as_network, details_of, names_of
from reassemble.internal import Array

if TYPE_CHECKING:
    import networkx as nx

# Version 2 adds zones, supplies and demands, and 3 adds attributes and the coordinates' kind.
# A file states the lowest version that has all its keys.
NEWEST_GML = 3

_EDGE_KEYS = ("source", "target", "key", "label", "capacity", "lower", "twoway")
_VERTEX_KEYS = ("id", "label", "x", "y", "capacity", "zone", "supply", "demand")

Terminals = tuple[Sequence[Hashable], Sequence[Hashable]]  # the names of sources and of sinks

_GML_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")


def write(network: "Network | nx.Graph", path: FilePath | TextIO) -> None:
    """Write a `Network` or a networkx graph as GML, compressed if `path` ends in `.gml.gz`.

    `read` gives back the same edges, numbers, attributes, coordinates, terminals and unit, and
    the names as text. A fraction with no finite decimal form is written as the nearest float. The
    file is complete or absent, and takes linear time. `path` may also be an open text stream.

    >>> import os, tempfile, flowtype
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = os.path.join(folder, "path.gml")
    ...     write(Network.from_arrays([0, 1], [1, 2], [4, 0.1]), path)
    ...     flowtype.read(path).capacities.tolist()
    [4.0, 0.1]
    """
    network = as_network(network)
    lines = gml_lines(network, (network.sources, network.sinks))
    if isinstance(path, io.TextIOBase):
        path.writelines(lines)
    else:
        require_extension(path := cast(FilePath, path), ["gml"])
        write_text(path, lines)


def gml_lines(
    network: Network,
    terminals: Terminals,
    edges: Mapping[str, Array] | None = None,
    vertices: Mapping[str, Array] | None = None,
) -> Iterator[str]:
    """`edges` and `vertices` hold further numeric attributes."""
    ids, labels = _ids_and_labels(network)
    zones = None if network.through is None else (~network.through).astype(int)
    newer = {"zone": zones, "supply": network.supplies, "demand": network.demands}
    added = {key: values for key, values in newer.items() if values is not None}
    details, is_mixed = details_of(network), network.directed and network.two_way.any()
    of_edges = declared(details.edges, _EDGE_KEYS, edges or ())
    of_vertices = declared(details.vertices, _VERTEX_KEYS, vertices or ())
    newest = [own.declaration("edge") for own in of_edges]
    newest += [own.declaration("node") for own in of_vertices]
    newest += ['  edge_twoway "twoway"\n'] if is_mixed else []
    if details.geographic is not None and network.positions is not None:
        newest.append(
            f"  crs {gml_text(details.crs or (WGS_84 if details.geographic else PLANE))}\n"
        )
    version = 3 if newest else 2 if added else 1
    yield f'Creator "flowtype"\nVersion {version}\ngraph [\n  directed {int(network.directed)}\n'
    if _has_parallel_edges(network):
        yield "  multigraph 1\n"
    if network.unit:
        yield f"  capacity_unit {gml_text(network.unit)}\n"
    if network.node_capacities is not None:
        yield '  node_capacity "capacity"\n'
    yield from (f'  node_{key} "{key}"\n' for key in added)
    yield from newest
    counts = Counter(labels + [own for own, label in zip(ids, labels, strict=True) if own != label])
    for role, names in zip(("source", "sink"), terminals, strict=True):
        for v in map(network.vertex, names):
            label = labels[v] or ""
            telling = counts[label] == 1 and not label.startswith("id:")
            yield f"  {role} {gml_text(label if telling else f'id:{ids[v]}')}\n"

    spelled = [own if _GML_INTEGER.fullmatch(own) else gml_text(own) for own in ids]
    by_vertex: list[Iterator[str]] = [
        (f"id {own}" for own in spelled),
        (f" label {gml_text(label)}" if label else "" for label in labels),
    ]
    if network.positions is not None:
        by_vertex += [_pairs(axis, network.positions[:, i]) for i, axis in enumerate("xy")]
    if network.node_capacities is not None:
        by_vertex.append(_pairs("capacity", network.node_capacities, omit=math.inf))
    by_vertex += [
        _pairs(key, values, omit=0 if values.any() else None) for key, values in added.items()
    ]
    by_vertex += [_pairs(key, a) for key, a in (vertices or {}).items() if key not in added]
    by_vertex += [own.pairs() for own in of_vertices]
    for parts in zip(*by_vertex, strict=True):
        yield f"  node [ {''.join(parts)} ]\n"

    columns = [_pairs("capacity", network.capacities)]
    if network.lower is not None:
        columns.append(_pairs("lower", network.lower, omit=0))
    if is_mixed:
        columns.append(_pairs("twoway", network.two_way.astype(int), omit=0))
    columns += [_pairs(key, values) for key, values in (edges or {}).items()]
    if network.edge_names is not None:
        columns.append(f" label {gml_text(name)}" if name else "" for name in network.edge_names)
    columns += [own.pairs() for own in of_edges]
    ends = network.tails.tolist(), network.heads.tolist()
    for tail, head, *rest in zip(*ends, *columns, strict=True):
        yield f"  edge [ source {spelled[tail]} target {spelled[head]}{''.join(rest)} ]\n"
    yield "]\n"


def _ids_and_labels(network: Network) -> tuple[list[str], list[str | None]]:
    """Most programs want integer ids, so other ids are kept only where a name depends on them."""
    names = names_of(network)
    ids = [str(own) for own in names.ids]
    labels: list[str | None] = [str(name) for name in names.unique]
    needed = False
    if isinstance(names, FileNames):
        for v, name in enumerate(names.unique):
            if str(name).startswith("id:"):
                labels[v], needed = names.labels[v], True
    if needed or (all(map(_GML_INTEGER.fullmatch, ids)) and len(set(ids)) == len(ids)):
        return ids, labels
    return [str(v) for v in range(len(ids))], labels


def _has_parallel_edges(network: Network) -> bool:
    ends = np.column_stack([network.tails, network.heads])
    pairs = np.sort((ends if network.directed else np.sort(ends)).view(np.int64).ravel())
    return bool((pairs[1:] == pairs[:-1]).any())


def _pairs(key: str, values: Array, omit: Any = None) -> Iterator[str]:
    for value in values.tolist():
        yield "" if value == omit or value != value else f" {key} {gml_amount(value)}"
