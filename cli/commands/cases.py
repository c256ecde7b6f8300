"""Where scenarios come from: random failures, or a table."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from flowtype import InputError, RandomFailures
from flowtype.internal import redecoded

from ..options import amount, argument, option

_SAMPLES = 10_000


@dataclass
class Rates:
    """The chances of failure."""

    failure_rate: str | None = option(
        "--failure-rate P",
        "Fail each edge by chance: 0.02, 2%, or an edge attribute with the chances.",
    )
    vertex_failure_rate: str | None = option(
        "--vertex-failure-rate P", "Fail each vertex by such a chance."
    )
    group_failure_rate: list[str] | None = option(
        "--group-failure-rate ATTRIBUTE=P",
        "Edges with the same value fail together, as in duct=0.01. Repeat for several.",
    )
    seed: int | None = option("--seed N", "For the draws. Default: 0.", min=0)

    @property
    def are_given(self) -> bool:
        singly = (self.failure_rate, self.vertex_failure_rate) != (None, None)
        return singly or bool(self.group_failure_rate)

    def failures(self) -> RandomFailures:
        texts = self.failure_rate, self.vertex_failure_rate
        edges, vertices = (0.0 if text is None else _rate(text) for text in texts)
        groups = _groups(self.group_failure_rate or [])
        return RandomFailures(edges, vertices, groups, seed=self.seed or 0)

    def in_words(self, draws: RandomFailures) -> str:
        rates: list[tuple[str, object]] = []
        if self.failure_rate is not None:
            rates.append(("edge", draws.edges))
        if self.vertex_failure_rate is not None:
            rates.append(("vertex", draws.vertices))
        rates += [(f"group by {name}", rate) for name, rate in draws.groups.items()]
        clauses = [
            f"{noun}{' fails' * (not place)} with "
            + (f"the chance in {rate!r}" if isinstance(rate, str) else f"chance {rate:g}")
            for place, (noun, rate) in enumerate(rates)
        ]
        return f"Each {', each '.join(clauses)}"


@dataclass
class Cases(Rates):
    """The options, and the `draws` that they ask for if no table is given."""

    cases: str | None = argument(
        "CASES",
        "A CSV with a row of capacities for each scenario. Its header names the edges "
        "that change, as 'a -> b' or e7; an empty cell changes nothing.",
        None,
    )
    samples: str | None = option("--samples N", f"How many to draw. Default: {_SAMPLES}.")

    def __post_init__(self) -> None:
        self.draws: RandomFailures | None = None
        if self.cases is not None:
            if self.are_given or (self.samples, self.seed) != (None, None):
                raise InputError("failure rates, --samples and --seed draw scenarios; give no CSV")
            return
        if not self.are_given:
            raise InputError("give a CSV of scenarios, or draw some with --failure-rate 0.02")
        draws, is_alone = self.failures(), self.vertex_failure_rate is None
        self.draws = replace(
            draws,
            samples=_SAMPLES
            if self.samples is None
            else amount(self.samples, "--samples", "point"),
            keep_bounds=is_alone and not draws.groups and not isinstance(draws.edges, str),
        )


def _rate(text: str, may_be_name: bool = True) -> Any:
    """A chance such as 0.02 or 2%, or else the name of an attribute."""
    typed = text.strip()
    try:
        rate = amount(typed.removesuffix("%"), "the failure rate", None, may_be_name)
    except InputError:
        raise InputError(
            f"the failure rate is {text!r:.60}; write a chance, as in 0.001, 1e-3 or 0.1%"
        ) from None
    if isinstance(rate, str):
        return redecoded(text)
    return float(Decimal(str(rate)) / (100 if typed.endswith("%") else 1))


def _groups(texts: list[str]) -> dict[str, float]:
    groups: dict[str, float] = {}
    for text in texts:
        name, _, rate = map(str.strip, redecoded(text).rpartition("="))
        if not name or not rate:
            raise InputError(
                f"--group-failure-rate takes an edge attribute and a chance, as in duct=0.01, "
                f"not {text!r:.60}"
            )
        if name.casefold() in map(str.casefold, groups):
            raise InputError(f"--group-failure-rate has two rates for {name!r:.60}; give one")
        groups[name] = _rate(rate, may_be_name=False)
    return groups
