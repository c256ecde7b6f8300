"""`RandomFailures`: the user's rates and seed."""

from __future__ import annotations  # keeps the aliases short in help()

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field

import numpy as np

from flowtype._model.arrays import require_count
from flowtype._model.errors import InputError
from flowtype._model.failure import Failure
from flowtype._model.network import AnyNetwork, as_network
from flowtype._model.ragged import RaggedArray
from flowtype._questions.scenarios.rates import FailureRates, GroupRates, Rates
from flowtype._questions.scenarios.sampling import Sampler
from flowtype._questions.tables import Members

_AT_ONCE = 64


@dataclass(frozen=True, eq=False)
class RandomFailures:
    """Scenarios for `Plan.scenarios`, in which edges, vertices and groups each fail by chance.

    A rate is the chance, from 0 to 1, of being down in a scenario. All are independent, and a
    failure means what a `Failure` does. Drawing a scenario costs what fails in it.

    Args:
        edges, vertices: one rate for all, the name of an attribute, or a rate for each.
        groups: rates of edges that fail together. A key is an edge attribute, whose values are
            the groups, with one rate or a mapping from values to rates. It may also be a `Failure`.
        samples: how many scenarios to draw. More of them begin with the same ones.
        seed: with the rates, it fixes the scenarios, on any number of cores or workers.
        keep_bounds: a failed edge has the capacity 0 but keeps its lower bound, and every edge
            takes a random number in every scenario. It is for edges alone, and is what
            `flowtype scenarios --failure-rate 0.02` means when it has no other rate.

    >>> import flowtype
    >>> plan = flowtype.Plan(flowtype.Network.from_arrays([0, 0], [1, 1], [9, 1]))
    >>> found = plan.scenarios(0, 1, RandomFailures(edges=0.1), demand=5)
    >>> round(found.shortfall, 1), [(blame.kind, blame.name) for blame in found.blame(1)]
    (0.4, [('edge', 0)])
    """

    edges: Rates = 0
    vertices: Rates = 0
    groups: GroupRates = field(default_factory=dict)
    _: KW_ONLY
    samples: int = 10_000
    seed: int = 0
    keep_bounds: bool = False

    def __post_init__(self) -> None:
        require_count(self.samples, "samples", least=1)
        require_count(self.seed, "seed")
        if not isinstance(self.groups, Mapping):
            raise InputError(
                f'groups is a mapping such as {{"duct": 0.01}}, not {self.groups!r:.60}'
            )
        if self.keep_bounds and (self.groups or np.any(self.vertices != 0)):
            raise InputError("keep_bounds is for edges alone; give no rates of vertices or groups")

    def draw(self, network: AnyNetwork) -> Iterator[Failure]:
        """The scenarios in order, each as the `Failure` of all that is down. They are made lazily.

        >>> import flowtype
        >>> network = flowtype.Network.from_arrays([0, 0], [1, 1], [9, 1])
        >>> next(RandomFailures(edges=[0, 1]).draw(network))
        Failure(edges=(1,), vertices=())
        """
        rated = FailureRates(as_network(network), self.edges, self.vertices, self.groups)
        batches = drawn(self, rated, _AT_ONCE)
        return (rated.elements.failure(down[i]) for down in batches for i in range(len(down)))


def drawn(draws: RandomFailures, rated: FailureRates, size: int) -> Iterator[RaggedArray]:
    """The elements that are down in each scenario, in batches of this size."""
    rates = rated.rates[: rated.elements.network.n_edges] if draws.keep_bounds else rated.rates
    sampler = Sampler(rates, int(draws.seed), densely=draws.keep_bounds)
    for done in range(0, draws.samples, size):
        yield sampler.draw(min(size, draws.samples - done))


def rate_members(draws: RandomFailures) -> Members:
    """The rates and the seed, as JSON has them."""
    vertices = {} if draws.keep_bounds else {"vertex_failure_rate": draws.vertices}
    groups = {"group_failure_rate": draws.groups} if draws.groups else {}
    return {"failure_rate": draws.edges, "seed": draws.seed} | vertices | groups
