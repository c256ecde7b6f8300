"""Connecting, closing and comparing typings, against typing the networks that they stand for."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from components import PortProgram, feasible_components, pipe, scaled, spliced, typing_of
from draws import seeds
from referee import expected

from flowtype import InfeasibleError, Network, principal_typing


def test_max_flow_closes_the_other_ports():
    for problem, typing, rng in feasible_components(range(80)):
        ends = [side[: rng.integers(len(side)) + 1] for side in problem.ends]
        value = expected(replace(problem, sources=ends[0], sinks=ends[1]))
        if math.isnan(value):
            with pytest.raises(InfeasibleError, match=r"cannot close .* leaves out 0"):
                typing.max_flow(*ends)
        else:
            assert typing.max_flow(*ends) == value


def test_closing_ports_is_typing_without_them():
    for problem, typing, _ in feasible_components(range(80), ports=6):
        fewer = replace(problem, sources=problem.sources[1:], sinks=problem.sinks[:-1])
        assert outcome(typing.close, problem.sources[0], problem.sinks[-1:]) == outcome(
            typing_of, fewer
        )


def outcome(function, *arguments):
    try:
        return function(*arguments)
    except InfeasibleError:
        return None


def connect_in_some_order(typings, links, rng):
    """Join any two at a time, leaving some links to be made later as feedback."""
    typings, links = list(typings), dict(links)

    def among(first, second, share):
        mine, theirs = ({*t.inputs, *t.outputs} for t in (first, second))
        pairs = [*links.items(), *((b, a) for a, b in links.items() if first is not second)]
        chosen = {a: b for a, b in pairs if a in mine and b in theirs and rng.random() < share}
        for port in (*chosen, *chosen.values()):
            links.pop(port, None)
        return chosen

    while len(typings) > 1:
        first, second = (typings.pop(rng.integers(len(typings))) for _ in range(2))
        both = first.connect(second, among(first, second, 0.8))
        typings.append(both.connect(both, among(both, both, 0.5)))
    return typings[0].connect(typings[0], links)


def test_connecting_typings_is_typing_the_connected_network_in_any_order():
    found = list(feasible_components(range(200), size=8))
    forcing = [problem for problem, typing, _ in found if not typing.admits({})]
    pool = [problem for problem, _, _ in found[: len(forcing)]] + forcing
    results = []
    for seed in range(120):
        rng = np.random.default_rng(seed)
        parts = [pool[i] for i in rng.integers(len(pool), size=rng.integers(1, 5))]
        parts = [scaled(part, Fraction(1, int(rng.choice([1, 1, 2, 3, 10])))) for part in parts]
        whole, typings, links = spliced(parts, rng)
        results.append(outcome(typing_of, whole))
        for _ in range(3):
            assert outcome(connect_in_some_order, typings, links, rng) == results[-1]
    assert 10 < results.count(None) < 90


def test_parts_that_cannot_work_together():
    pump, drain = pipe("a", "b", 9, lower=5), pipe("c", "d", 4)
    message = r"b to c: the outflow at b is in \[5, 9\], but the inflow at c is in \[0, 4\]"
    for first, second, links in (pump, drain, {"b": "c"}), (drain, pump, {"c": "b"}):
        with pytest.raises(InfeasibleError, match=message) as caught:
            first.connect(second, links)
        assert caught.value.vertices == ("b", "c")
    both = pump.connect(drain, {})
    with pytest.raises(InfeasibleError, match=r"b is in \[5, 9\], the inflow at c is in \[0, 4\]"):
        both.connect(both, {"b": "c"})
    with pytest.raises(InfeasibleError, match=r"cannot close b: the outflow at b is in \[5, 9\]"):
        both.close("c", "b")


def test_a_mismatch_that_no_single_link_shows():
    fork = Network.from_arrays([0, 1, 1], [1, 2, 3], [9, 9, 9], lower=[7, 0, 0])
    fork = principal_typing(fork, 0, [2, 3])
    drains = pipe("a", "b", 3).connect(pipe("c", "d", 3), {})
    with pytest.raises(
        InfeasibleError, match=r"at 2, 3 is in \[7, 9\], but .* a, c is in \[0, 6\]"
    ):
        fork.connect(drains, {2: "a", 3: "c"})


def test_covers_and_its_witness():
    verdicts = []
    for problem, old, rng in feasible_components(range(150)):
        edge = rng.integers(len(problem.tails))
        least = problem.lower[edge] if problem.lower else 0
        changed = problem.with_capacity(edge, least + rng.choice([0, 2, math.inf]))
        changed = replace(changed, sources=problem.sources[::-1], lower=None)
        new = typing_of(changed)
        for wide, narrow, networks in (
            (new, old, (changed, problem)),
            (old, new, (problem, changed)),
        ):
            inside = all(high <= wide[ports][1] for ports, (_, high) in narrow.items())
            verdicts.append(inside)
            assert wide.covers(narrow) == inside
            if witness := wide.witness(narrow):
                assert [PortProgram(n).is_feasible(witness.flows) for n in networks] == [
                    False,
                    True,
                ]
                assert not witness.low <= witness.amount <= witness.high
    assert 0.5 < np.mean(verdicts) < 0.9


def test_rounded_typings_connect_as_their_networks_do():
    pool = [problem for problem, _, _ in feasible_components(range(60), size=8)]
    for seed in seeds(60):
        rng = np.random.default_rng(seed)
        parts = [pool[i] for i in rng.integers(len(pool), size=3)]
        true = outcome(typing_of, spliced(parts, np.random.default_rng(seed))[0])
        factor = 10.0 ** rng.integers(-20, 20) * math.e
        parts = [scaled(part, factor) for part in parts]
        whole, typings, links = spliced(parts, np.random.default_rng(seed))
        found = outcome(connect_in_some_order, typings, links, rng)
        assert (found is None) == (true is None)
        if found is not None:
            assert found.covers(typing_of(whole))
            assert typing_of(whole).covers(found)


def test_a_junction_without_limits_fits_any_scale():
    for capacity in 10**30, 1e-30, 1 / 3:
        part = pipe("a", "b", capacity)
        assert part.connect(pipe("c", "d", math.inf), {"b": "c"}).rename({"d": "b"}) == part
