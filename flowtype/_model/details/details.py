"""All that a network keeps of its file or graph, beyond the flow problem."""

import re
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from flowtype._model.details.attributes import Attributes, as_name, picked, stacked
from flowtype._model.errors import InputError
from flowtype._model.wording import listed
from reassemble.internal import Array

LABELS = ("label", "name")
IDS = ("id", "edge_id", "link_id", "line_id", "pipe_id", "branch_id", "arc_id", "road_id", "uid")


WGS_84, PLANE = "EPSG:4326", "plane"  # what is written for coordinates whose system has no name


def system_name(stated: object) -> str | None:
    """What `Details.crs` keeps of a graph's `crs`."""
    name = "" if stated is None else str(stated)
    return None if name.lower() in ("", WGS_84.lower(), PLANE) else name


def in_degrees(system: str) -> bool:
    """Whether a coordinate system is longitude and latitude: WGS 84, NAD 83 or ETRS 89."""
    return bool(re.search(r"\b(4326|4269|4258|longlat|CRS84)\b", system, re.I))


@dataclass(frozen=True, eq=False)
class Details:
    """The attributes of the edges and the vertices, and what is known about them.

    Attributes:
        labels, ids: the edge attributes that name edges, in order of preference.
        named: the edges' names, if they are given apart from the attributes.
        geographic: whether coordinates are said to be longitude and latitude; None if unsaid.
        numbers_are_ids: where a bare number could be an edge's id or its position, it is the id.
        crs: the name of the coordinate system, unless it is unknown or plainly WGS 84.
        remarks: gives notes on a maximum flow's result, where that rests on a reader's assumption.
        two_way: whether edges that are listed later are undirected, while the network has none.
    """

    edges: Attributes = field(default_factory=Attributes)
    vertices: Attributes = field(default_factory=Attributes)
    labels: tuple[Hashable, ...] = ()
    ids: tuple[Hashable, ...] = ()
    unit: str | None = None
    geographic: bool | None = None
    numbers_are_ids: bool = False
    named: tuple[str | None, ...] | None = None
    crs: str | None = None
    remarks: Callable[[Any], tuple[str, ...]] | None = None
    two_way: bool = False

    @cached_property
    def name_columns(self) -> list[list[str]]:
        """Each label and id by edge. Ids that mostly repeat are the keys of parallel edges."""
        columns = [[name or "" for name in self.named]] if self.named and any(self.named) else []
        for name in (*self.labels, *self.ids):
            texts = [*map(as_name, self.edges.spelled(name))]
            given = [*filter(None, texts)]
            keys = name in self.ids and "0" in given and given.count("0") > 2
            if given and not keys:
                columns.append(texts)
        return columns

    @cached_property
    def edge_names(self) -> tuple[str | None, ...] | None:
        rows = zip(*self.name_columns, strict=True)
        return tuple(next(filter(None, texts), None) for texts in rows) or None

    def require(self, kind: str, name: Hashable) -> tuple[Attributes, Hashable]:
        """The attributes of each `edge` or `vertex`, and their own spelling of this name."""
        attributes = self.edges if kind == "edge" else self.vertices
        own = attributes.find(name) if isinstance(name, Hashable) else None
        if own is None:
            names = [f"{own!r:.60}" for own in attributes.names()]
            raise InputError(
                f"no {kind} has the attribute {name!r:.60}; they have {listed(names, 30) or 'none'}"
            )
        return attributes, own

    def followed_by(self, later: "Details", m: int, more: int, n: int, new: Array) -> "Details":
        """The details of m edges and n vertices, with `more` later edges and the `new` vertices."""
        named = None
        if self.named or later.named:
            named = (self.named or (None,) * m) + (later.named or (None,) * more)
        return replace(
            self,
            edges=stacked(self.edges, m, later.edges, np.arange(more)),
            vertices=stacked(self.vertices, n, later.vertices, new),
            labels=tuple(dict.fromkeys(self.labels + later.labels)),
            ids=tuple(dict.fromkeys(self.ids + later.ids)),
            named=named,
            remarks=None,
        )

    def picked(self, edges: Array, vertices: Array) -> "Details":
        """The details of a network made of these edges and vertices, in which -1 is a new one."""
        return replace(
            self,
            edges=picked(self.edges, np.asarray(edges)),
            vertices=picked(self.vertices, np.asarray(vertices)),
            named=self.named and tuple(np.array([*self.named, None], object)[edges]),
            remarks=None,
        )
