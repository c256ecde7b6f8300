"""The cheapest upgrade in the user's terms."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from flowtype._model.elements import failure_in_words
from flowtype._model.errors import InfeasibleError, LimitError
from flowtype._model.failure import Failure
from flowtype._model.network import Network, edge_titles, frozen
from flowtype._model.numbers.amounts import Number, exact, narrowest, plain_sum, replaced
from flowtype._model.numbers.formatting import brief
from flowtype._model.progress import Deadline, Progress, ProgressCounter
from flowtype._model.wording import UPPER_BOUND, counted, listed, setting
from flowtype._questions.referee import Referee
from flowtype._questions.tables import Members, Reportable, Table, common_members, edge_table
from flowtype._questions.upgrade.check import confirmed_sets
from flowtype._questions.upgrade.cuts import CutFinder, OutOfTimeError, Row
from flowtype._questions.upgrade.master import Master
from flowtype._questions.upgrade.offer import Offer
from flowtype._questions.upgrade.requirement import Requirement
from flowtype._questions.upgrade.search import Search
from flowtype._solve.demand import Demand, DemandScale, asked_of
from reassemble.internal import Array

_MOST_BEYOND = 10


@dataclass(frozen=True)
class Purchase:
    """One line of an upgrade. Edges are positions in the upgraded network.

    Attributes:
        edge, amount, cost: where it is, the capacity that it adds, and what that costs.
        is_new: whether it is a candidate that is built.
        failure: what is down when it is needed. It is empty if the intact network needs it.
        cut, beyond: the edges that would then be too small, and the names of up to ten vertices
            with demands behind those. Both are empty if the time ran out before a reason was found.
    """

    edge: int
    amount: Number
    cost: Number
    is_new: bool
    failure: Failure
    cut: tuple[int, ...]
    beyond: tuple[Hashable, ...]


class Upgrade(Reportable):
    """What `Plan.upgrade` returns. It meets the requirement in exact arithmetic, proven or not.

    Attributes:
        cost, bound: what it costs, and what no upgrade can cost less than.
        proven: whether the two agree, to a relative 1e-9.
        added: by edge of the old network, the capacity that is bought.
        built: the positions among the candidates of those that are built.
        purchases: both kinds, each as a `Purchase` with its reason, the dearest first.
        uncovered: each a `Failure` that nothing on offer could cover, and that was set aside.
        network: the upgraded one. The old edges keep their positions, and those built follow.
        demand, sources, sinks, among: what must flow, and between which vertices.
        rounded: whether the amounts had too many digits. The demand is then met to 12 of them.
        method, notes: as for a `Result`.
    """

    method = "reroute"

    def __init__(self, _offer: Offer, _requirement: Requirement, _deadline: Deadline) -> None:
        offer, requirement = self._offer, self._requirement = _offer, _requirement
        first, demand = requirement.queries[0], requirement.demand
        most, count, amounts = asked_of(first, demand)
        scale = DemandScale.fitting(most, count, amounts, offer.most, narrowest([demand or 0]))
        self._unit, self.rounded = scale.unit, scale.coarse.rounded
        parts = requirement.elements.parts
        finders = [
            CutFinder(Demand(query, demand, scale), offer, parts, requirement.exposed(query))
            for query in requirement.queries
        ]
        sizes = scale.limits(offer.most)
        self._set_aside = self._require_coverable(finders, sizes, _deadline)
        prices = offer.prices.astype(float) * np.where(offer.is_candidate, 1, float(scale.unit))
        master = Master(sizes, prices, offer.is_candidate, scale.factor)
        search = Search(finders, master, requirement.survive, _deadline)
        self._buy(search.best + (search.best > 0) * scale.leeway, master.reasons(search.best))
        self.proven: bool = search.is_proven
        self.bound: Number = self.cost if self.proven else max(search.bound, 0)
        self.uncovered = tuple(self._failure((element,)) for element in self._set_aside.tolist())
        self.among, self.demand = (
            requirement.among,
            first.total_demand if demand is None else demand,
        )
        self.sources, self.sinks = ((), ()) if self.among else first.names
        self.notes: tuple[str, ...] = (*offer.notes, *self._remarks())

    def check(self, progress: Progress | None = None) -> str:
        """Have OR-Tools solve the upgraded network after every set of failures that could matter.

        It returns a sentence on what was verified, or raises `CheckError`. That no upgrade is
        cheaper rests on the master program.

        >>> import flowtype
        >>> plan = flowtype.Plan(flowtype.Network.from_arrays([0, 0], [1, 1], [4, 2]))
        >>> plan.upgrade(0, 1, demand=5, unit_cost=1, survive=1).check()
        'OR-Tools finds the demand met, intact and after any 1 failure'
        """
        requirement, network = self._requirement, self.network
        counter = ProgressCounter(progress, None)
        for query in requirement.queries:
            sources, sinks = ([*map(network.vertex, names)] for names in query.names)
            referee = Referee(network, sources, sinks, query.supplied)
            exposed = np.setdiff1d(np.flatnonzero(requirement.exposed(query)), self._set_aside)
            failures = [self._failure((element,)) for element in exposed.tolist()]
            for _ in confirmed_sets(
                referee, requirement.demand, failures, requirement.survive, self.rounded
            ):
                counter.tick(1)
        after = f", intact and after any {counted(requirement.survive, 'failure')}"
        but = " but the uncovered" * bool(self.uncovered)
        return "OR-Tools finds the demand met" + (after + but) * bool(requirement.survive)

    def _require_coverable(
        self, finders: list[CutFinder], sizes: Array, deadline: Deadline
    ) -> Array:
        """Buy everything. Single failures that still fall short are set aside; others raise."""
        survive, set_aside = self._requirement.survive, np.arange(0)
        for finder in finders:
            for row in finder.rows(sizes, 0, None):
                raise self._infeasible(row, sizes)
            if survive:
                set_aside = np.union1d(set_aside, finder.uncovered(sizes))
        try:
            for finder in finders:
                finder.exposed[set_aside] = False
                for row in finder.rows(sizes, survive, deadline) if survive > 1 else ():
                    raise self._infeasible(row, sizes)
        except OutOfTimeError:
            raise LimitError(
                f"the time ran out before every set of {survive} failures had been tried even "
                f"once; give a longer {setting('time_limit')} or a smaller {setting('survive')}"
            ) from None
        return set_aside

    def _infeasible(self, row: Row, sizes: Array) -> InfeasibleError:
        whole, failure = self._offer.whole, self._requirement.elements.failure(row.failed)
        lacking = (row.deficit - sum(sizes[row.purchases].tolist())) * self._unit
        cut = row.limits[row.limits < whole.n_edges]
        limited = self._requirement.queries[0].auxiliary.limited
        vertices = limited[row.limits[len(cut) :] - whole.n_edges].tolist()
        border = [*edge_titles(whole, cut), *map(whole.describe_vertex, vertices)]
        beyond = [whole.names[v] for v in row.sinks.tolist()]
        when = f"without {failure_in_words(whole, failure)}, " * bool(row.failed)
        cause = f"the cut to blame is {listed(border)}" if border else "no edge can bring more"
        way_out = "offer more across that cut" if border else "offer new edges or supplies"
        notes = "".join(f". Note that {note}" for note in self._offer.notes)
        return InfeasibleError(
            f"no upgrade is enough: {when}the flow to {listed([*map(str, beyond)], 4)} falls short "
            f"by {brief(lacking)} even with everything bought, and {cause}. Lower the demand"
            f"{', protect one of those' * bool(row.failed)}, or {way_out}{notes}",
            beyond,
            cut.tolist(),
            failure,
        )

    def _buy(self, bought: Array, reasons: dict[int, Row]) -> None:
        """Make the upgraded network, and list the purchases."""
        offer, whole, m = self._offer, self._offer.whole, self._offer.network.n_edges
        made = np.flatnonzero(bought)
        widened, built = (
            made[~offer.is_candidate[made]],
            offer.edges[made[offer.is_candidate[made]]],
        )
        amounts = {j: _plain(int(bought[j]) * self._unit, self.rounded) for j in widened.tolist()}
        amounts = {j: min(amount, offer.most.item(j)) for j, amount in amounts.items()}
        edges = offer.edges[widened].tolist()
        self.added = frozen(replaced(np.zeros(m, np.int64), edges, list(amounts.values())))
        self.built = frozen(built - m)
        sums = (
            exact(whole.capacities[e]) + exact(x)
            for e, x in zip(edges, amounts.values(), strict=True)
        )
        capacities = replaced(whole.capacities, edges, [_plain(x, self.rounded) for x in sums])
        kept = np.append(np.arange(m), built)
        self._position = np.full(whole.n_edges, -1)
        self._position[kept] = np.arange(len(kept))
        needed = [whole.tails[built], whole.heads[built]]
        needed += [end for own in self._requirement.queries for end in (own.sources, own.sinks)]
        idle = np.setdiff1d(
            np.arange(offer.network.n_vertices, whole.n_vertices), np.concatenate(needed)
        )
        self._idle = {whole.names[v] for v in idle.tolist()}
        self.network: Network = (whole.replace(capacities=capacities) if edges else whole).without(
            np.flatnonzero(self._position < 0), self._idle
        )
        costs = {j: exact(offer.prices[j]) * exact(amounts.get(j, 1)) for j in made.tolist()}
        self.cost: Number = _number(sum(costs.values(), Fraction()))
        purchases = []
        for j in sorted(costs, key=costs.__getitem__, reverse=True):
            edge, row = int(offer.edges[j]), reasons.get(j)
            figures = amounts.get(j, whole.capacities.item(edge)), _number(costs[j]), edge >= m
            cut = self._kept(row.limits[row.limits < whole.n_edges]) if row else ()
            beyond = tuple(whole.names[v] for v in row.sinks[:_MOST_BEYOND].tolist()) if row else ()
            failure = self._failure(row.failed if row else ())
            purchases.append(Purchase(int(self._position[edge]), *figures, failure, cut, beyond))
        self.purchases = tuple(purchases)

    def _kept(self, edges: Any) -> tuple[int, ...]:
        positions = self._position[np.asarray(edges, int)]
        return tuple(positions[positions >= 0].tolist())

    def _failure(self, elements: tuple[int, ...]) -> Failure:
        """In the upgraded network, which lacks the candidates that are not built."""
        failure = self._requirement.elements.failure(elements)
        return Failure(
            self._kept(failure.edges), [v for v in failure.vertices if v not in self._idle]
        )

    def _remarks(self) -> list[str]:
        opened = int(((self._offer.network.capacities == 0) & (self.added > 0)).sum())
        remarks = {
            f"the upgrade widens {counted(opened, 'edge')} from the capacity 0, which may mean "
            "out of service": opened > 0,
            "the search ended without a proof, so a cheaper upgrade may exist; give a longer "
            f"{setting('time_limit')}": not self.proven,
            "the cost is a lower bound on what the physics will need": any(
                note.startswith(UPPER_BOUND) for note in self.network.notes
            ),
        }
        return [remark for remark, holds in remarks.items() if holds]

    def _members(self) -> Members:
        keys = ["cost", "bound", "proven", "demand", "rounded", "method", "notes"]
        members = common_members(self, *keys, *(["among"] if self.among else ["sources", "sinks"]))
        asked = {"survive": self._requirement.survive, "fail": self._requirement.fail}
        uncovered = [vars(failure) for failure in self.uncovered]
        found = {"built": self.built.tolist(), "uncovered": uncovered}
        return members | asked | found | {"purchases": self._table("json").objects()}

    def _table(self, format: str) -> Table:
        edges = edge_table(self.network, [purchase.edge for purchase in self.purchases])

        def cells(own: Purchase) -> tuple[Any, ...]:
            reason: Any = vars(own.failure), own.cut, own.beyond
            if format in ("csv", "tsv"):
                lists = ("; ".join(map(str, items)) for items in reason[1:])
                reason = failure_in_words(self.network, own.failure, None), *lists
            return own.amount, own.cost, int(own.is_new), *reason

        rows = ((*edge, *cells(own)) for edge, own in zip(edges.rows, self.purchases, strict=True))
        header = ["amount", "cost", "is_new", "failure", "cut", "beyond"]
        return Table("purchases", [*edges.header, *header], rows)

    def __repr__(self) -> str:
        unproven = "" if self.proven else ", not proven"
        purchases = counted(len(self.purchases), "purchase")
        return f"<Upgrade: {purchases} for {brief(self.cost)}{unproven}>"


def _plain(amount: Fraction, may_round: bool) -> Any:
    """An int or a float if one holds the amount, or if it `may_round` up. Else the fraction."""
    plain = plain_sum([amount])
    return (
        math.nextafter(float(amount), math.inf)
        if may_round and isinstance(plain, Fraction)
        else plain
    )


def _number(amount: Fraction) -> Number:
    return amount.numerator if amount.denominator == 1 else float(amount)
