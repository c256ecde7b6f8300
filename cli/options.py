"""The arguments and options that commands share."""

from dataclasses import dataclass
from typing import Annotated, Any

import typer

from flowtype import Network, read, set_threads
from flowtype.internal import format_names, format_titles, notes_after_using
from reassemble.internal import threads

from .console import note


def option(*names: str, metavar: str | None = None, help: str, **settings: Any) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, show_default=False, **settings)


AsJson = Annotated[bool, option("--json", help="Print one JSON object.")]
Fail = Annotated[
    str,
    option(
        "--fail",
        metavar="KIND",
        help="edges (default), vertices, or an edge attribute whose values are groups.",
    ),
]
Protect = Annotated[
    list[str] | None,
    option(
        "--protect",
        metavar="NAME",
        help="This cannot fail: a name, e7, 'a -- b' or ATTRIBUTE=VALUE. Repeat for several.",
    ),
]
TimeLimit = Annotated[
    float, option("--time-limit", metavar="X", help="Seconds for a search, or inf. Default: 60.")
]
Among = Annotated[
    list[str] | None,
    option("--among", metavar="NAME", help="Only these vertices: repeat it, or give a,b,c."),
]


def _use_threads(count: int | None) -> None:
    set_threads(count)
    try:
        threads.cores()
    except ValueError as error:  # a bad FLOWTYPE_THREADS is refused before the work
        raise typer.BadParameter(str(error)) from error


# The option takes effect as it is parsed, so a command has only to declare it.
Threads = Annotated[
    int | None,
    option(
        "--threads",
        metavar="N",
        min=1,
        callback=_use_threads,
        help="Use at most N threads. Default: FLOWTYPE_THREADS, or all cores.",
    ),
]


@dataclass
class GraphFile:
    """A file of which only the topology matters."""

    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help=f"{format_titles()}; - for standard input.",
        ),
    ]
    columns: Annotated[
        str | None, option("--columns", metavar="FROM,TO", help="A table's endpoint columns.")
    ] = None
    format: Annotated[
        str | None,
        option("--format", metavar="NAME", help=f"{format_names()}. Default: by content."),
    ] = None
    encoding: Annotated[
        str | None,
        option("--encoding", metavar="NAME", help="The file's code page, such as cp1251."),
    ] = None
    sheet: Annotated[str | None, option("--sheet", metavar="NAME", help="A workbook's sheet.")] = (
        None
    )
    ends: Annotated[
        str | None,
        option("--ends", metavar="KIND", help="ids or positions: how JSON links name nodes."),
    ] = None
    only: Annotated[
        list[str] | None,
        option("--only", metavar="COLUMN=VALUE", help="Keep only these edges. Repeat to combine."),
    ] = None
    nodes: Annotated[
        list[str] | None,
        option("--nodes", metavar="FILE", help="A table of vertices. Repeat to combine."),
    ] = None
    layer: Annotated[
        str | None, option("--layer", metavar="NAME", help="A GeoPackage's layer of lines.")
    ] = None
    join: Annotated[
        str | None,
        option("--join", metavar="WHERE", help="Maps: join lines at points (default) or ends."),
    ] = None
    snap: Annotated[
        str | None,
        option("--snap", metavar="X", help="Maps: join ends that are within X metres."),
    ] = None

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

    capacity: Annotated[
        str | None,
        option("--capacity", metavar="NAME", help="The attribute or column with the capacities."),
    ] = None
    unit: Annotated[bool, option("--unit", help="Every edge carries 1.")] = False
    default_capacity: Annotated[
        str | None,
        option("--default-capacity", metavar="X", help="Edges without a capacity carry X, or inf."),
    ] = None
    node_capacity: Annotated[
        str | None,
        option("--node-capacity", metavar="NAME", help="Limit each vertex with this attribute."),
    ] = None
    directed: Annotated[
        bool | None, option("--directed/--undirected", help="Overrule the file.")
    ] = None
    two_way: Annotated[
        list[str] | None,
        option(
            "--two-way",
            metavar="COLUMN=VALUE",
            help="These edges are two-way; the others are directed.",
        ),
    ] = None
    supplies: Annotated[
        str | None,
        option("--supplies", metavar="NAME", help="The vertex attribute with the supplies."),
    ] = None
    demands: Annotated[
        str | None,
        option("--demands", metavar="NAME", help="The one with the demands; below 0 is a supply."),
    ] = None
    demand_scale: Annotated[
        str | None, option("--demand-scale", metavar="X", help="Multiply every demand by X.")
    ] = None
    velocity: Annotated[
        str | None,
        option("--velocity", metavar="X", help="EPANET: metres a second. Default: 1.5."),
    ] = None
    snapshot: Annotated[
        str | None,
        option("--snapshot", metavar="NAME", help="PyPSA: the snapshot. Default: peak load."),
    ] = None
    through_zones: Annotated[
        bool, option("--through-zones", help="Let flow pass through the zones of a road network.")
    ] = False
    decimal: Annotated[
        str | None,
        option("--decimal", metavar="MARK", help="point or comma, where 1,234 could be either."),
    ] = None
