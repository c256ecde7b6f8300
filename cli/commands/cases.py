"""Where scenarios come from: random failures, or a table."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Annotated

import typer

from flowtype import InputError, RandomFailures
from flowtype.internal import Notation, redecoded

from ..options import option

_SAMPLES = 10_000


@dataclass
class Rates:
    """The chances of failure."""

    failure_rate: Annotated[
        str | None,
        option(
            "--failure-rate",
            metavar="P",
            help="Fail each edge by chance: 0.02, 2%, or an edge attribute with the chances.",
        ),
    ] = None
    vertex_failure_rate: Annotated[
        str | None,
        option("--vertex-failure-rate", metavar="P", help="Fail each vertex by such a chance."),
    ] = None
    group_failure_rate: Annotated[
        list[str] | None,
        option(
            "--group-failure-rate",
            metavar="ATTRIBUTE=P",
            help="Edges with the same value fail together, as in duct=0.01. Repeat for several.",
        ),
    ] = None
    seed: Annotated[
        int | None, option("--seed", metavar="N", min=0, help="For the draws. Default: 0.")
    ] = None

    @property
    def are_given(self) -> bool:
        return (self.failure_rate, self.vertex_failure_rate) != (None, None) or bool(
            self.group_failure_rate
        )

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

    cases: Annotated[
        str | None,
        typer.Argument(
            metavar="CASES",
            show_default=False,
            help="A CSV with a row of capacities for each scenario. Its header names the edges "
            "that change, as 'a -> b' or e7; an empty cell changes nothing.",
        ),
    ] = None
    samples: Annotated[
        str | None,
        option("--samples", metavar="N", help=f"How many to draw. Default: {_SAMPLES}."),
    ] = None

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
            samples=_SAMPLES if self.samples is None else _count(self.samples),
            keep_bounds=is_alone and not draws.groups and not isinstance(draws.edges, str),
        )


def _chance(text: str) -> float:
    typed = text.strip()
    chance = Notation().one(typed.removesuffix("%").strip(), "the failure rate")
    return float(Decimal(str(chance)) / (100 if typed.endswith("%") else 1))


def _rate(text: str) -> float | str:
    """A chance, or else the name of an attribute."""
    try:
        return _chance(text)
    except InputError:
        if not any(map(str.isalpha, text)):
            raise
    return redecoded(text)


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
        groups[name] = _chance(rate)
    return groups


def _count(text: str) -> int:
    count = Notation("point").one(text, "the number of samples")
    if not isinstance(count, int) or count < 1:
        raise InputError(f"the number of samples is a whole number from 1, not {text}")
    return count
