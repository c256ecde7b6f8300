"""What a map is made of. Sizes are shares, so that each medium can choose its own."""

from dataclasses import dataclass

from reassemble.internal import Array

MOST_RANKED = 20  # members of a ranking that get a figure


@dataclass
class Strokes:
    """Edges that are drawn alike.

    Attributes:
        title: for the legend; empty for no entry.
        colour: one colour, or for each edge a share of the map's colour scale.
        weight: for each edge a share of the widest stroke; None for hairlines.
        way: for each edge, an arrow forwards (1), backwards (-1) or none (0).
        halo: whether they are a broad backing for other strokes.
    """

    title: str
    edges: Array
    colour: str | Array
    weight: Array | None = None
    way: Array | None = None
    halo: bool = False
    dotted: bool = False


@dataclass
class Dots:
    """Vertices that are drawn alike.

    Attributes:
        title, colour: as for `Strokes`.
        shape: matplotlib's name of a marker: `o`, `s`, `D` or `X`.
        swell: how many points wider than a plain vertex they are; one number, or one for each.
    """

    title: str
    vertices: Array
    colour: str | Array
    shape: str = "o"
    swell: float | Array = 0.0
    rim: str = "#222222"


@dataclass
class Scale:
    """The colours for amounts from 0 to `top`. Without a top, they are percentages."""

    title: str
    colours: tuple[str, ...]
    top: float | None = None


@dataclass
class Ranking:
    """Edges or vertices that deserve a look, the most notable first, each with its figure."""

    title: str
    members: Array
    figures: list[str]
    of_edges: bool = True
