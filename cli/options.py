"""The arguments and options that commands share."""

from dataclasses import dataclass
from typing import Any

import typer

from flowtype import InputError, Network, read
from flowtype.internal import Notation, format_help, notes_after_using, redecoded
from reassemble.internal import threads

from .console import note

_FORMAT_NAMES, _FORMAT_TITLES = format_help()


def option(usage: str, help: str, default: Any = None, **settings: Any) -> Any:
    """`usage` is as in `-s --source NAME`, with no name for a switch. Help shows the default."""
    flags = [word for word in usage.split() if word.startswith("-")]
    metavar = None if usage.endswith(flags[-1]) else usage.split()[-1]
    help += f" Default: {default}." if metavar and default not in (None, "") else ""
    return typer.Option(default, *flags, metavar=metavar, help=help, show_default=False, **settings)


def flag(name: str, help: str) -> Any:
    return option(name, help, False)


def argument(name: str, help: str, default: Any = ...) -> Any:
    return typer.Argument(default, metavar=name, help=help, show_default=False)


AS_JSON = flag("--json", "Print one JSON object.")
FAIL = option(
    "--fail KIND", "edges, vertices, or an edge attribute whose values are groups.", "edges"
)
PROTECT = option(
    "--protect NAME",
    "This cannot fail: a name, e7, 'a -- b' or ATTRIBUTE=VALUE. Repeat for several.",
)
TIME_LIMIT = option("--time-limit X", "Seconds for a search, or inf.", 60)
AMONG = option("--among NAME", "Only these vertices: repeat it, or give a,b,c.")


def _use_threads(count: int | None) -> None:
    threads.set_threads(count)
    try:
        threads.cores()
    except ValueError as error:  # a bad FLOWTYPE_THREADS is refused before the work
        raise typer.BadParameter(str(error)) from error


# The option takes effect as it is parsed, so a command has only to declare it.
THREADS = option(
    "--threads N",
    "Use at most N threads. Default: FLOWTYPE_THREADS, or all cores.",
    min=1,
    callback=_use_threads,
)


@dataclass
class GraphFile:
    """A file of which only the topology matters."""

    file: str = argument("FILE", f"{_FORMAT_TITLES}; - for standard input.")
    columns: str | None = option("--columns FROM,TO", "A table's endpoint columns.")
    format: str | None = option("--format NAME", f"{_FORMAT_NAMES}. Default: by content.")
    encoding: str | None = option("--encoding NAME", "The file's code page, such as cp1251.")
    sheet: str | None = option("--sheet NAME", "A workbook's sheet.")
    ends: str | None = option("--ends KIND", "ids or positions: how JSON links name nodes.")
    only: list[str] | None = option(
        "--only COLUMN=VALUE", "Keep only these edges. Repeat to combine."
    )
    nodes: list[str] | None = option("--nodes FILE", "A table of vertices. Repeat to combine.")
    layer: str | None = option("--layer NAME", "A GeoPackage's layer of lines.")
    join: str | None = option("--join WHERE", "Maps: join lines at points (default) or ends.")
    snap: str | None = option("--snap X", "Maps: join ends that are within X metres.")

    def read(self, *used: object) -> Network:
        """The network. What the reader assumed goes to standard error.

        `used` are the options that may name an edge attribute for the command's own use.
        """
        network = read(self.file, **self.keywords())
        network.notes = notes_after_using(network, used)
        note(network.notes)
        return network

    def keywords(self) -> dict[str, Any]:
        """The options as `read` takes them."""
        given = {key: value for key, value in vars(self).items() if key != "file"}
        return {"unit": True, "directed": True} | given


@dataclass
class NetworkFile(GraphFile):
    """A file with its capacities and directions."""

    capacity: str | None = option("--capacity NAME", "The attribute or column with the capacities.")
    unit: bool = flag("--unit", "Every edge carries 1.")
    default_capacity: str | None = option(
        "--default-capacity X", "Edges without a capacity carry X, or inf."
    )
    node_capacity: str | None = option(
        "--node-capacity NAME", "Limit each vertex with this attribute."
    )
    directed: bool | None = option("--directed/--undirected", "Overrule the file.")
    two_way: list[str] | None = option(
        "--two-way COLUMN=VALUE", "These edges are two-way; the others are directed."
    )
    supplies: str | None = option("--supplies NAME", "The vertex attribute with the supplies.")
    demands: str | None = option("--demands NAME", "The one with the demands; below 0 is a supply.")
    demand_scale: str | None = option("--demand-scale X", "Multiply every demand by X.")
    velocity: str | None = option("--velocity X", "EPANET: metres a second. Default: 1.5.")
    snapshot: str | None = option("--snapshot NAME", "PyPSA: the snapshot. Default: peak load.")
    through_zones: bool = flag(
        "--through-zones", "Let flow pass through the zones of a road network."
    )
    decimal: str | None = option("--decimal MARK", "point or comma, where 1,234 could be either.")

    def amount(self, text: str | None, what: str, may_be_name: bool = False) -> Any:
        """An option's number, in the file's notation."""
        return None if text is None else amount(text, what, self.decimal, may_be_name)


def amount(text: str, what: str, decimal: str | None = None, may_be_name: bool = False) -> Any:
    """A number or, if that may be, the name of an attribute."""
    try:
        return Notation(decimal).one(text, what)
    except InputError:
        if not (may_be_name and any(map(str.isalpha, text))):
            raise
    return redecoded(text)
