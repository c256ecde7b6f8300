"""What one failure costs, for each edge, vertex or group."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np

from flowtype._model.elements import Elements
from flowtype._model.failure import Failure
from flowtype._model.network import Network
from flowtype._model.numbers.amounts import concatenate, narrowest
from flowtype._questions.affected import AfterFailures, Service
from flowtype._questions.flow.result import Result, value_members
from flowtype._questions.tables import Members, Reportable, Table, edge_table, vertex_table
from reassemble.internal import Array


@dataclass(frozen=True, eq=False, repr=False)
class Losses(Reportable):
    """What `WhatIf.losses` returns: the cost of each failure of one kind. Arrays are read-only.

    Attributes:
        kind: `edges`, `vertices` or `groups`.
        names: the edges' positions, or the names of the vertices or groups. The arrays follow it.
        without: the maximum flow after the failure; NaN if no flow then meets the lower bounds.
        loss: the intact flow less `without`, free of round-off.
        ranking: the places of those that do harm: the infeasible, and then by loss. A named
            terminal that is the only source or the only sink is left out, as it takes everything.
        method: the one that solved these failures.
        result: the maximum flow of the intact network.
    """

    kind: str
    names: Sequence[Hashable]
    without: Array
    loss: Array
    ranking: Array
    method: str
    result: Result
    _fail: str  # as the user asked for it
    _elements: Elements
    _figures: Mapping[str, Array]  # the columns of its table
    _after: Callable[[], AfterFailures]

    @property
    def network(self) -> Network:  # type: ignore[override]
        return self.result.network

    def failure(self, place: int | np.integer) -> Failure:
        """What fails at this place in `names`."""
        return self._elements.failure([range(len(self.names))[place]])

    def counts(self, top: int | None = None) -> tuple[Array, Array]:
        """Beside `ranking`, or its first `top`: how many vertices are then at risk, and cut off."""
        counts = [
            (len(short), cut_off.sum()) for short, cut_off in services(self, self.ranking[:top])
        ]
        at_risk, cut_off = np.array(counts, int).reshape(-1, 2).T
        return at_risk, cut_off

    def affected(self) -> Reportable:
        """A row for each failure in `ranking` and each vertex that it leaves at risk.

        The rows are made as they are written: use `to_pandas`, `to_dict` or `write_result`.
        """
        self._after()
        return _Affected(self)

    def __repr__(self) -> str:
        return f"<Losses: {len(self.ranking):,} of {len(self.names):,} {self.kind} do harm>"

    def _members(self) -> Members:
        failed = {} if self.kind == "edges" else {"fail": self._fail, "failure_method": self.method}
        return value_members(self.result) | failed | {self.kind: self._objects()}

    def _objects(self) -> Iterator[Members]:
        yield from self._table("json").objects()

    def _table(self, format: str) -> Table:
        table = self._figures_table(format)
        if format != "json" or self.result.demand is None:
            return table
        counts = np.full((len(self.names), 2), None)  # for failures that do no harm
        counts[self.ranking] = np.column_stack(self.counts())
        rows = ((*row, *own) for row, own in zip(table.rows, counts.tolist(), strict=True))
        return table._replace(header=[*table.header, "at_risk", "cut_off"], rows=rows)

    def _figures_table(self, format: str) -> Table:
        if self.kind != "groups":
            table = edge_table if self.kind == "edges" else vertex_table
            return table(self.network, **self._figures)
        if format in ("geojson", "gml"):  # a group has no place on a map, but its edges have
            return edge_table(self.network, **figures_by_edge(self))
        sizes = np.diff(self._elements.parts.start).tolist()
        figures = {key: values.tolist() for key, values in self._figures.items()}
        return Table.of("groups", {"group": self.names, "size": sizes, **figures})


class _Affected(Reportable):
    def __init__(self, losses: Losses) -> None:
        self.network, self._losses = losses.network, losses

    def _members(self) -> Members:
        return value_members(self._losses.result) | {"rows": self._table("json").objects()}

    def _table(self, format: str) -> Table:
        losses, network = self._losses, self.network
        names, demands = network.names, cast(Array, network.demands).tolist()
        title = "group" if losses.kind == "groups" else "failed"
        failures = Table("rows", [title], ([losses.names[place]] for place in losses.ranking))
        if losses.kind == "edges":
            failures = edge_table(network, losses.ranking)
        rows = (
            (*failure, names[v], demands[v], int(is_cut_off))
            for failure, service in zip(
                failures.rows, services(losses, losses.ranking), strict=True
            )
            for v, is_cut_off in zip(*(own.tolist() for own in service), strict=True)
        )
        return Table("rows", [*failures.header, "vertex", "demand", "cut_off"], rows)


def services(losses: Losses, places: Array) -> Iterator[Service]:
    """Who is at risk, and who is cut off, after the failure at each of these places."""
    return losses._after().each(losses._elements.parts.take(places))


def figures_by_edge(losses: Losses) -> dict[str, Array]:
    """Each edge with the figures of the most harmful group that it is in. With none, no loss."""
    places = np.full(losses.network.n_edges, -1)
    for place in np.argsort(losses.loss.astype(float), kind="stable").tolist():  # NaN comes last
        places[losses._elements.parts[place]] = place
    return {
        "without": concatenate([losses.without, narrowest([losses.result.value])])[places],
        "loss": concatenate([losses.loss, narrowest([0])])[places],
    }


def doubtful(losses: Losses) -> list[int]:
    """The failures that a verified flow does not vouch for: it uses them, or they claim a loss."""
    network, used, parts = losses.network, losses.result.flow != 0, losses._elements.parts
    passed = losses.result.served != 0
    passed[network.tails[used]] = passed[network.heads[used]] = True
    unsure = losses.without != losses.result.value
    unsure[parts.owners[np.append(used, passed)[parts.members]]] = True
    return np.flatnonzero(unsure).tolist()
