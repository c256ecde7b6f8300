"""What every result offers: the JSON of its command, and a table for files and data frames.

A new column goes at the end of its table, where it upsets no older reader.
"""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from inspect import signature
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from flowtype._model.arrays import require_count
from flowtype._model.frames import pandas
from flowtype._model.json import json_pieces
from flowtype._model.network import Network, frozen
from reassemble.internal import Array

if TYPE_CHECKING:
    import pandas as pd

Members = dict[str, Any]  # of a JSON object. One that is a long list is an iterator


class Table(NamedTuple):
    """Rows, which JSON lists under `key`. Rows of edges or vertices have `figures` for a map."""

    key: str
    header: Sequence[Any]
    rows: Iterable[Sequence[Any]]
    figures: Mapping[str, Array] | None = None

    @classmethod
    def of(cls, key: str, columns: Mapping[str, Iterable[Any]]) -> "Table":
        return cls(key, list(columns), zip(*columns.values(), strict=True))

    def objects(self) -> Iterator[Members]:
        return (dict(zip(self.header, row, strict=True)) for row in self.rows)


class Reportable:
    """The base of the results. Each gives the members of its JSON, and its table."""

    network: Network

    def to_dict(self, **options: Any) -> dict[str, Any]:
        """What the command prints as JSON, as `json.loads` would give it.

        So infinity is "inf", and an infeasible value is None. The options are those flags of the
        command that choose what is listed, such as `top=3`.
        """
        return json.loads("".join(json_pieces(members_of(self, **options))))

    def to_pandas(self) -> "pd.DataFrame":
        """The table that `write_result` writes, with the unit in its `attrs`. It needs pandas."""
        return data_frame(self._table("frame"), self.network)

    def _members(self) -> Members:
        raise NotImplementedError

    def _table(self, format: str) -> Table:
        """The table for a file with this ending, or for a `frame`."""
        raise NotImplementedError


def common_members(result: Reportable, *keys: str) -> Members:
    """These attributes of a result, its unit, and the notes of its network before its own."""
    network, members = result.network, {key: getattr(result, key) for key in keys}
    unit = {"unit": network.unit} if network.unit else {}
    return members | unit | {"notes": [*network.notes, *members["notes"]]}


def members_of(result: Reportable, **options: Any) -> Members:
    """The members of `to_dict`, with all their digits, and with long lists still to be made."""
    require_options(result, options)
    return result._members(**options)


def require_options(result: Reportable, options: Mapping[str, Any]) -> None:
    known = signature(result._members).parameters
    for name, given in options.items():
        if name not in known:
            offered = " and ".join(f"{own}=" for own in known)
            way_out = f"it takes {offered}" if offered else "leave it out"
            raise TypeError(f"this {type(result).__name__} has no option {name}=; {way_out}")
        if type(known[name].default) is int:
            require_count(given, name)


def table_of(result: Reportable, format: str, **options: Any) -> Table:
    return result._table(format, **options)


def edge_table(network: Network, edges: Any = None, **figures: Array) -> Table:
    """The edges, then some figures for each, then their names. `edges` chooses by position."""
    names, chosen = network.names, np.arange(network.n_edges) if edges is None else edges
    chosen = np.asarray(chosen, int)
    columns = {
        "edge": chosen.tolist(),
        "tail": [names[v] for v in network.tails[chosen].tolist()],
        "head": [names[v] for v in network.heads[chosen].tolist()],
        "capacity": network.capacities[chosen].tolist(),
        **{key: values.tolist() for key, values in figures.items()},
    }
    if (own := network.edge_names) is not None:
        columns["name"] = [own[e] for e in columns["edge"]]
    if edges is None and network.directed and network.two_way.any():
        columns["directed"] = (~network.two_way).tolist()
    return Table.of("edges", columns)._replace(figures=figures)


def vertex_table(network: Network, **figures: Array) -> Table:
    columns = {"vertex": network.names, **{key: own.tolist() for key, own in figures.items()}}
    return Table.of("vertices", columns)._replace(figures=figures)


def ranked(change: Array, left_out: Sequence[int] = ()) -> Array:
    """The places of the NaNs, and then of the positive changes, the greatest first."""
    counts = np.ones(len(change), bool)
    counts[list(left_out)] = False
    infeasible = change != change
    known = np.flatnonzero(~infeasible & counts)
    changed = known[change[known] > 0]  # a failure that lifts a lower bound may even help
    order = changed[np.argsort(-change[changed], kind="stable")]
    return frozen(np.append(np.flatnonzero(infeasible & counts), order))


def data_frame(table: Table, network: Network) -> "pd.DataFrame":
    rows = table.rows if isinstance(table.rows, np.ndarray) else list(table.rows)
    frame = pandas().DataFrame(rows, columns=table.header)
    if network.unit:
        frame.attrs["unit"] = network.unit
    if table.key == "edges" and not network.directed:  # for `Network.from_pandas`
        frame.attrs["directed"] = False
    return frame
