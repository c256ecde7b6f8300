"""Seeded flow problems. The same ones run through every method."""

import math
from dataclasses import dataclass, replace

import numpy as np

import reassemble
from flowtype import Network


@dataclass
class Problem:
    n: int
    tails: np.ndarray
    heads: np.ndarray
    capacities: list
    directed: np.ndarray
    sources: list
    sinks: list
    positions: np.ndarray | None = None
    lower: list | None = None
    node_capacities: list | None = None
    supplies: list | None = None  # if there are any, the terminals are not named
    demands: list | None = None
    through: list | None = None

    @property
    def network(self):
        return Network.from_arrays(
            self.tails,
            self.heads,
            self.capacities,
            self.directed,
            self.positions,
            lower=self.lower,
            node_capacities=self.node_capacities,
            n_vertices=self.n,
            supplies=self.supplies,
            demands=self.demands,
            through=self.through,
        )

    @property
    def ends(self):
        return (None, None) if self.supplies else (self.sources, self.sinks)

    def with_capacity(self, edge, capacity):
        capacities = list(self.capacities)
        capacities[edge] = capacity
        return replace(self, capacities=capacities)

    def without(self, edge):
        lower = self.lower and [0 if e == edge else low for e, low in enumerate(self.lower)]
        return replace(self.with_capacity(edge, 0), lower=lower)

    def after(self, edges=(), vertices=()):
        """With these edges and vertices failed."""
        problem = self
        for edge in {*edges, *np.flatnonzero(np.isin([self.tails, self.heads], vertices).any(0))}:
            problem = problem.without(edge)
        if not self.supplies:
            return problem
        supplies, demands = (
            [0 if v in vertices else amount for v, amount in enumerate(amounts)]
            for amounts in (self.supplies, self.demands)
        )
        return replace(problem, supplies=supplies, demands=demands)


def with_supplies(problem, seed):
    """Some vertices have both a supply and a demand, and a few supplies have no limit."""
    rng, n = np.random.default_rng(seed), problem.n
    top = int(rng.choice([3, 10, 40]))
    supplies, demands = (rng.integers(1, top, (2, n)) * (rng.random((2, n)) < 0.3)).tolist()
    supplies[problem.sources[0]] = math.inf if rng.random() < 0.2 else top
    demands[problem.sinks[0]] = top
    capacities = [c if c == math.inf or c <= 20 else c % 21 for c in problem.capacities]
    return replace(problem, supplies=supplies, demands=demands, capacities=capacities)


def with_zones(problem, seed):
    through = np.random.default_rng(seed).random(problem.n) < 0.85
    through[problem.sources[0]] = False
    return replace(problem, through=through.tolist())


def mixed_problem(seed, size=14, planar=None):
    """Each feature is there in some of them."""
    rng = np.random.default_rng([seed, 1])
    crossings, several, limits, bounds, supplies, zones = rng.random(6) < [
        0.5,
        0.4,
        0.3,
        0.4,
        0.5,
        0.2,
    ]
    planar = not crossings if planar is None else planar
    problem = random_problem(seed, size, planar, 1 + several, limits and not planar, bounds)
    problem = with_supplies(problem, seed) if supplies else problem
    return with_zones(problem, seed) if zones and not bounds else problem


def plane_drawing(rng, size):
    kind, seed = rng.integers(6), int(rng.integers(2**31))
    width = int(rng.integers(1, math.isqrt(size) + 2))
    if kind == 0:
        return reassemble.grid(width, max(size // width, 2))
    if kind == 1:
        return reassemble.tube(width + 2, size // (width + 2) + 1)
    if kind == 2:
        return reassemble.random_cubic(width // 2 + 2, size // (2 * width + 4) + 3, seed)
    return reassemble.random_planar(max(size, 2), rng.choice([0.1, 0.4, 0.8, 1]), seed)


def random_capacities(rng, m, top=None):
    top = top or int(rng.choice([1, 4, 1000, 2**31, 2**52]))
    amounts, kinds = rng.integers(1, top, m, endpoint=True).tolist(), rng.random(m)
    return [
        0 if k < 0.04 else math.inf if k > 0.96 else a for a, k in zip(amounts, kinds, strict=True)
    ]


def random_problem(seed, size=40, planar=True, terminals=1, limits=False, bounds=False):
    """Untidy on purpose: loops, parallel and opposite edges, bridges, separate pieces."""
    rng = np.random.default_rng(seed)
    drawing = plane_drawing(rng, int(rng.integers(2 * terminals, size + 1)))
    n, pairs = drawing.n_vertices, np.column_stack([drawing.tails, drawing.heads])
    pairs = pairs[rng.random(len(pairs)) < rng.choice([0.8, 0.95, 1, 1, 1])]
    again = pairs[rng.random(len(pairs)) < rng.choice([0, 0.2, 1])]
    loops = rng.integers(n, size=(rng.integers(3), 1)).repeat(2, axis=1)
    crossing = rng.integers(n, size=(0 if planar else min(n, 12), 2))
    pairs = rng.permuted(rng.permutation(np.concatenate([pairs, again, loops, crossing])), axis=1)
    number = rng.permutation(n)
    tails, heads = number[pairs].T
    m = len(tails)
    chosen = rng.permutation(n)[: rng.integers(2, 2 * terminals + 1)].tolist()
    split = rng.integers(1, len(chosen))
    problem = Problem(
        n,
        tails,
        heads,
        random_capacities(rng, m, 20 if bounds or limits else None),
        rng.random(m) < rng.choice([0, 0, 0.2, 0.2, 0.5, 1]),
        chosen[:split],
        chosen[split:],
        drawing.positions[np.argsort(number)] if rng.random() < 0.5 else None,
    )
    if limits:
        problem.node_capacities = np.where(rng.random(n) < 0.4, rng.integers(25, size=n), math.inf)
    if bounds:
        wanted = rng.integers(1, 4, m) * problem.directed * (rng.random(m) < 4 / max(m, 1))
        problem.lower = list(map(min, wanted.tolist(), problem.capacities))
    return problem


def maze_problem(seed, side, spiral=False):
    """A grid whose only cheap cut is the outline of a tree: a spiral, or a maze's passages."""
    rng = np.random.default_rng(seed)
    drawing = reassemble.grid(side, side)
    inside = np.zeros((side, side), bool)
    centre = (side // 2, side // 2)
    inside[centre], path, turn = True, [centre], 0
    steps = [(0, 1), (1, 0), (0, -1), (-1, 0)]
    while path:
        x, y = path[-1]
        for way in [(turn + 1) % 4, turn] if spiral else rng.permutation(4):
            dx, dy = steps[way]
            to = (x + 2 * dx, y + 2 * dy)
            if min(to) > 0 and max(to) < side - 1 and not inside[to]:
                inside[x + dx, y + dy] = inside[to] = True
                path, turn = [*path, to], way
                break
        else:
            path = [] if spiral else path[:-1]
    inside = inside.ravel()
    tails = np.concatenate([drawing.tails, drawing.heads])
    heads = np.concatenate([drawing.heads, drawing.tails])
    cheap = inside[tails] & ~inside[heads]
    capacities = np.where(cheap, 0, 10**6) + rng.integers(1, 10, len(tails))
    source, sink = (int(rng.choice(np.flatnonzero(side))) for side in (inside, ~inside))
    directed = np.ones(len(tails), bool)
    positions = drawing.positions if seed % 2 else None
    return Problem(
        side**2, tails, heads, capacities.tolist(), directed, [source], [sink], positions
    )
