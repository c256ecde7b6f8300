"""Choosing a way to find the worst failures, and a scale for each number of them."""

import math
from collections.abc import Iterator
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from flowtype._engines.protocol import Engine, Job
from flowtype._model.errors import InputError, LimitError
from flowtype._model.numbers.amounts import INF, is_unbounded
from flowtype._model.numbers.scale import Scale, fit_scale, too_coarse
from flowtype._model.progress import Deadline
from flowtype._model.wording import setting
from flowtype._questions.worst.findings import NO_FLOW, Finder, Finding
from flowtype._questions.worst.program import by_program
from flowtype._questions.worst.search import by_search
from flowtype._questions.worst.targets import Targets
from flowtype._questions.worst.typings import by_typings
from flowtype._solve.bounds import in_units
from flowtype._solve.planner import BUDGET

# Typings take a known time, and a search only a typical one: this many solves for each failure.
# As in the planner, typings are used while they are predicted to take at most twice as long.
_SOLVES, _PROBE_SECONDS, _FACTOR = 40, 3e-4, 2
_PLANNING = 3e-6  # seconds for each edge
_GRACE = 0.2  # seconds that typings may take, however short the time limit


class Found(NamedTuple):
    method: str
    findings: list[tuple[Finding, Scale]]  # for 0, 1, 2, ... failures

    @property
    def proven(self) -> bool:
        return all(finding.is_proven(scale.rounded) for finding, scale in self.findings)


def find_worst(targets: Targets, budget: int, deadline: Deadline) -> Found:
    """A named method answers or refuses. Otherwise:

    1. Lower bounds go to the integer program.
    2. Typings are used if they are about as quick as a typical search.
    3. The search does the rest. But if typings fit the time limit, it gets half as long as
       they would take, and they finish what it cannot prove.
    """
    planner = targets.query.planner
    method = "table" if planner.reassembling is not None else planner.method
    bounded = planner.network.lower is not None

    def found(method: str, finder: Finder) -> Found:
        return Found(method, _Scales(targets, finder).findings(budget))

    def typed(engine: Engine) -> Found:
        return found(engine.method, partial(by_typings, targets, engine))

    if method == "ortools" or (method == "auto" and bounded):
        return found("ortools", partial(by_program, targets, deadline))
    if method == "reroute" and not bounded:
        return found(method, partial(by_search, targets, deadline))
    if method != "auto":
        return typed(_named_typings(targets, method, budget))
    one_solve = planner.rerouting.seconds(Job()) + _PROBE_SECONDS
    quick = min(_FACTOR * _SOLVES * max(budget, 1) * one_solve, max(deadline.left() / 2, _GRACE))
    seconds, typings = _cheapest_typings(targets, budget, quick, deadline.left())
    if typings and seconds < quick:
        return typed(typings)
    searched = found("reroute", partial(by_search, targets, deadline.shortened(seconds / 2)))
    return typed(typings) if typings and not searched.proven else searched


def _cheapest_typings(
    targets: Targets, budget: int, quick: float, limit: float
) -> tuple[float, Engine | None]:
    """The predicted seconds and the engine, of the first that are quick or else of the best."""
    query, sums, allowed = targets.query, (budget + 1) * (budget + 2) // 2, max(quick, limit / 2)
    seconds, best = math.inf, None
    if targets.are_limits and _PLANNING * query.planner.graph.m < allowed:
        for engine in query.planner.all_typings(query.auxiliary.ends, allowed / sums):
            price = engine.worst_price(budget)
            if price and price.affordable and price.seconds < min(allowed, seconds):
                seconds, best = price.seconds, engine
            if seconds < quick:
                break
    return seconds, best


def _named_typings(targets: Targets, method: str, budget: int) -> Engine:
    query = targets.query
    way_out = "leave it out" if query.planner.reassembling else f"use {setting('method', 'auto')}"
    if not targets.are_limits:
        cause = "groups" if query.network.lower is None else "lower bounds"
        raise InputError(
            f"the method {method} cannot find the worst failures with {cause}; {way_out}"
        )
    price = query.engine.worst_price(budget)
    if price is None:
        raise InputError(
            f"the method {method} cannot find the worst failures here, as joining the sources "
            f"and joining the sinks would cross edges; {way_out}"
        )
    if not price.affordable:
        raise LimitError(
            f"the network is too wide for the method {method} with {budget} failures: it would "
            f"take about {price.seconds:,.0f} s and {price.memory / 2**30:.1f} GB, past {BUDGET}; "
            f"{way_out}"
        )
    return query.engine


class _Scales:
    """More failures may leave a far smaller value, which then needs a finer scale of its own."""

    def __init__(self, targets: Targets, finder: Finder) -> None:
        self._auxiliary = targets.query.auxiliary
        self._amounts = targets.amounts
        self._finder = finder
        self._lower = targets.query.network.lower
        self._at = cache(self._find)

    def findings(self, budget: int) -> list[tuple[Finding, Scale]]:
        findings: list[tuple[Finding, Scale]] = []
        while len(findings) <= budget:
            findings += self._run(len(findings), budget)
        return findings

    def _run(self, first: int, budget: int) -> Iterator[tuple[Finding, Scale]]:
        """The finding for `first` failures, and those after it that the same scale suits."""

        def attempt(scale: Scale) -> Finding | None:
            found = self._at(scale, first)
            if found and found[first].bound == INF and not self._is_endless(first, budget):
                return None
            return found[first] if found else None

        def size(finding: Finding) -> int:
            return INF if finding.value == NO_FLOW else finding.value

        scale, _ = fit_scale(self._amounts, attempt, size, self._lower)
        for spent, finding in enumerate(self._at(scale, budget)[first:], first):
            coarse = too_coarse(size(finding), scale, self._amounts, self._lower is not None)
            outgrown = finding.bound == INF and not self._is_endless(spent, budget)
            if spent > first and (coarse or outgrown):
                return
            yield finding, scale

    def _is_endless(self, spent: int, budget: int) -> bool:
        """Whether that many failures always leave a path without a limit."""
        return self._at(None, budget)[spent].value > 0

    def _find(self, scale: Scale | None, budget: int) -> list[Finding]:
        """The findings in a scale, if the bounds fit it. With none, only endless limits count."""
        if scale is None:
            endless = is_unbounded(self._amounts).astype(np.int64)
            units = in_units(self._auxiliary, endless, None, Scale())
        else:
            bounded = self._lower is not None
            units = in_units(self._auxiliary, self._amounts, self._lower, scale, outward=bounded)
        return [] if units is None else self._finder(units, budget)
