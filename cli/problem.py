"""What the commands that solve a flow problem share: their options and their wording."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import flowtype
from flowtype import InputError, Network, Plan, Result
from flowtype.internal import counted, listed, members_of, readable, redecoded

from .console import Report, note, progress, say_json, say_report
from .options import THREADS, option

METHOD_TITLES = {
    "ks": "KS typings",
    "dissection": "typings on a dissection",
    "table": "table typings",
    "reroute": "rerouting",
    "ortools": "OR-Tools",
    "dual": "a shortest path in the dual",
}
_MOST_NAMES = 4

METHOD = option("--method NAME", "auto, ks, dissection, table, reroute, ortools.", "auto")


@dataclass
class Problem:
    """The terminals and the method."""

    source: list[str] | None = option(
        "-s --source NAME", "A label, an id or id:7. Repeat for several."
    )
    sink: list[str] | None = option(
        "-t --sink NAME", "Where flow ends. Default for both: the file's."
    )
    method: str = METHOD
    threads: int | None = THREADS

    @property
    def terminals(self) -> tuple[Any, Any]:
        source, sink = (list(map(redecoded, names or ())) for names in (self.source, self.sink))
        return source or None, sink or None

    def uses_supplies(self, network: Network) -> bool:
        return network.supplies is not None and self.terminals == (None, None)

    def plan(self, network: Network) -> Plan:
        return Plan(network, self.method.lower())


def names_among(network: Network, among: list[str]) -> Iterator[str]:
    """Commas part names, unless the whole names a vertex, or they lie in an attribute's value."""
    for text in map(redecoded, among):
        try:
            network.vertex(text)
        except InputError:
            is_one_value = text.count("=") == 1 and 0 < text.find("=") < text.find(",")
            yield from [text] if is_one_value else map(str.strip, text.split(","))
        else:
            yield text


def format_flow(number: Any, rounded: bool = False) -> str:
    """A flow's value in a report. A rounded one is right to 12 digits, and NaN stands for none."""
    if number != number:
        return "infeasible"
    return readable(number, rounded and isinstance(number, float), significant=12)


def percent(share: float, places: int) -> str:
    """With more places if it would otherwise be rounded to 0% or 100%."""
    while places < 16 and float(f"{100 * share:.{places}f}") in (0, 100) and share not in (0, 1):
        places += 1
    return f"{share:.{places}%}"


def route(
    network: Network, sources: Sequence[Hashable], sinks: Sequence[Hashable], supplied: bool
) -> str:
    if supplied:
        return (
            f"from {counted(len(sources), 'supply', 'supplies')} to {counted(len(sinks), 'demand')}"
        )
    start, end = (
        listed([vertex_title(network, name) for name in names], _MOST_NAMES)
        for names in (sources, sinks)
    )
    return f"from {start} to {end}"


def headline(found: "Result | flowtype.Worst", value: Any) -> str:
    """A report's first line. Between named terminals it ends with the value, which scripts read."""
    way = route(found.network, found.sources, found.sinks, found.demand is not None)
    value, unit = format_flow(value, found.rounded), unit_after(found.network)
    if found.demand is not None:
        value = f"{value} of {format_flow(found.demand, found.rounded)}{unit} served"
    elif not isinstance(found, Result):
        value += unit
    return f"Maximum flow {way}: {value}" + " (rounded)" * found.rounded


def result_headline(result: Result) -> str:
    return headline(result, result.value if result.rounded else result.exact_value)


def unit_after(network: Network) -> str:
    return f" {network.unit}" if network.unit else ""


def vertex_title(network: Network, name: Hashable) -> str:
    return network.describe_vertex(network.vertex(name))


def method_line(
    network: Network,
    method: str,
    planar: bool,
    sizes: Mapping[str, Any],
    titles: Mapping[str, str] = METHOD_TITLES,
) -> str:
    mixed = network.directed and network.two_way.any()
    kind = "mixed" if mixed else "directed" if network.directed else "undirected"
    facts = [
        counted(network.n_vertices, "vertex", "vertices"),
        counted(network.n_edges, f"{kind} edge"),
        "planar" if planar else "not planar",
        *(f"{name} = {size}" for name, size in sizes.items() if size is not None),
    ]
    return f"Solved by {titles.get(method) or METHOD_TITLES[method]}: {', '.join(facts)}."


def result_line(result: Result) -> str:
    width = result.width if result.method == "table" else None
    sizes = {"k": result.k, "alpha": result.alpha, "width": width}
    return method_line(result.network, result.method, result.planar, sizes)


def checked(found: Any, wanted: bool, *arguments: Any) -> dict[str, str]:
    """The JSON member `check`, if the result's check is wanted."""
    with progress("Checking") as draw:
        return {"check": found.check(*arguments, progress=draw)} if wanted else {}


def deliver(
    found: Any,
    check: Mapping[str, str],
    report: Report | None,
    output: Path | None = None,
    **options: Any,
) -> None:
    """Write the result's table, and print the report or else JSON, with `to_dict`'s options."""
    if output:
        note(flowtype.write_result(found, output, about=check, **options))
    if report is None:
        say_json({**members_of(found, **options), **check})
    else:
        say_report([*report, *(f"Checked: {verdict}." for verdict in check.values())])


def in_unit(network: Network, title: str) -> str:
    """The head of a column of amounts."""
    return f"{title} ({network.unit})" if network.unit else title
