"""A parsed file: its tables, and what its format says about them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from flowtype._formats.record.table import Table
from flowtype._model.names import FileNames
from flowtype._model.wording import setting
from reassemble.internal import Array


def edge_list_note() -> str:
    return (
        f"edges were read as directed; give {setting('directed', False)} "
        "if they carry flow both ways"
    )


@dataclass(frozen=True, eq=False)
class Stated:
    """The amounts that a format's own rules give, by edge and by vertex.

    Attributes:
        generation: the supplies without the negative loads.
        ceilings: where capacities grow with a speed, the most that each could become.
        chosen: the reader has honoured the user's `capacity` itself.
    """

    forward: Array
    reverse: Array  # from head to tail, where an edge is not simply two-way
    closed: Array
    supplies: Array | None = None
    demands: Array | None = None
    generation: Array | None = None
    ceilings: Array | None = None
    chosen: bool = False

    def take(self, rows: Array) -> "Stated":
        return replace(
            self,
            forward=self.forward[rows],
            reverse=self.reverse[rows],
            closed=self.closed[rows],
            ceilings=None if self.ceilings is None else self.ceilings[rows],
        )


@dataclass(eq=False)
class Record:
    """A parsed file. `ids`, `tails` and `heads` name the attributes that give its structure."""

    edges: Table
    vertices: Table | Sequence[int] | None = None  # or just ids, or None if only edges name them
    ids: str = "id"
    tails: str = "source"
    heads: str = "target"
    directed: bool | Array = True  # for the edges that do not say
    # For `edges` and `vertices`: attributes that only an option gives a meaning, and their types.
    declared: Mapping[str, tuple[Table, Mapping[str, str]]] = field(default_factory=dict)
    graph: Mapping[str, Sequence[str]] = field(default_factory=dict)  # its own attributes
    notes: list[str] = field(default_factory=list)
    direction_key: str | None = "directed"  # the attribute by which an edge may say
    direction_note: str | None = None  # for the user, unless they chose the direction
    delimiter: str = ""  # of a table's cells
    by_direction: bool = False  # a two-way link has an entry for each direction, as in a matrix
    may_list_twice: bool = False  # it has, if all links pair off so; the user can overrule that
    find_positions: Callable[[FileNames], Array | None] | None = None  # if the vertices have none
    find_zones: Callable[[FileNames], Array] | None = None  # by vertex: flow may not pass through
    stated: Stated | None = None  # else the edges' attributes are interpreted
    unit: str | None = None  # of the format's own capacities
    geographic: bool | None = None  # whether coordinates are longitude and latitude, if it says
    crs: str | None = None  # the name of the coordinate system
    speed: float | None = None  # in metres a second, if the capacities rest on one
    lone: Sequence[str] = ()  # vertices that an edge list names outside its edges
    numbers_are_ids: bool = False  # its users call an edge by its id, though that is a number
    format: str = ""  # if the parser finds it to be another than its own
