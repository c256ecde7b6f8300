"""Attributes as the questions and the writers want them: amounts, groups and shapes."""

import re
from collections.abc import Hashable
from itertools import compress
from typing import Any

import numpy as np

from flowtype._model.details.attributes import as_name, members
from flowtype._model.errors import InputError
from flowtype._model.names import match_key
from flowtype._model.network import Network, details_of
from flowtype._model.numbers.amounts import Amount
from flowtype._model.wording import listed
from reassemble.internal import Array

_LINE = re.compile(r"\W*(?:SRID=\d+;)?(?:MULTI)?LINESTRING[ ZM]*\((.*)\)", re.I | re.S)
_SHAPES = ("geometry", "wkt", "wkt_srid_4326", "geom", "the_geom")


def has_attribute(network: Network, kind: str, name: Hashable) -> bool:
    """Whether some `edge` or `vertex`, as `kind` says, has this attribute."""
    details = details_of(network)
    return (details.edges if kind == "edge" else details.vertices).find(name) is not None


def attribute_amounts(
    network: Network,
    kind: str,
    name: Hashable,
    noun: str,
    missing: Amount = 0,
    signed: bool = False,
) -> Array:
    """An attribute as checked amounts. An error speaks of "line 7: the `noun` of edge a -> b"."""
    attributes, own = details_of(network).require(kind, name)
    describe = network.describe_edge if kind == "edge" else network.describe_vertex
    return attributes.amounts(own, lambda i: f"the {noun} of {kind} {describe(i)}", missing, signed)


def attribute_groups(network: Network, kind: str, name: Hashable) -> dict[str, list[int]]:
    """For each value of an attribute, the edges or vertices that have it. One may have several."""
    attributes, own = details_of(network).require(kind, name)
    groups: dict[str, list[int]] = {}
    for i, value in enumerate(attributes.spelled(own)):
        for group in members(value):
            groups.setdefault(group, []).append(i)
    return groups


def having(network: Network, kind: str, text: object) -> list[int]:
    """The edges or vertices that fit `ATTRIBUTE=VALUE`; none if the text is not of that form.

    The value may stand alone or in a list. Case is ignored, and 380 is 380.0.
    """
    if not isinstance(text, str) or "=" not in text[1:]:
        return []
    name, _, value = map(str.strip, text.partition("="))
    attributes, own = details_of(network).require(kind, name)
    values, wanted = attributes.spelled(own), match_key(value)
    found = [
        i
        for i, one in enumerate(values)
        if one is not None and wanted in map(match_key, [as_name(one), *members(one)])
    ]
    if not found:
        known = [f"{label!r:.60}" for label in dict.fromkeys(map(as_name, values)) if label]
        raise InputError(
            f"no {kind} has {value!r:.60} as its {name!r:.60}; the values are {listed(known)}"
        )
    return found


def edge_geometries(network: Network) -> dict[int, list[Array]]:
    """For each edge with a line of its own, that line's parts as rows (x, y) from tail to head."""
    edges = details_of(network).edges
    name = next(filter(None, map(edges.find, _SHAPES)), None)
    shapes = [] if name is None else edges.spelled(name)
    lines = {e: parts for e, parts in enumerate(map(_parts, shapes)) if parts}
    if network.positions is not None and lines:
        ends = network.positions[np.column_stack([network.tails, network.heads])[list(lines)]]
        own = np.array([(parts[0][0], parts[-1][-1]) for parts in lines.values()])
        as_is, turned = (np.abs(way - ends).sum(axis=(1, 2)) for way in (own, own[:, ::-1]))
        for e in compress(list(lines), turned < as_is):
            lines[e] = [part[::-1] for part in reversed(lines[e])]
    return lines


def _parts(shape: Any) -> list[Array]:
    """Of well-known text, a shapely line or a list of points. A drawing is worth no error."""
    shape, sizes = getattr(shape, "wkt", shape), []
    if isinstance(shape, str):
        if match := _LINE.match(shape):
            sizes = [part.count(",") + 1 for part in re.split(r"\)\s*,", match[1])]
            shape = [point.strip("() ").split()[:2] for point in match[1].split(",")]
        else:
            shape = [point.split(",")[:2] for point in re.findall(r"[(\[]([^()\[\]]*)[)\]]", shape)]
    try:
        points = np.array(shape, float)
    except (TypeError, ValueError):
        return []
    fits = points.ndim == 2 and min(points.shape) > 1 and np.isfinite(points).all()
    return np.split(points[:, :2], np.cumsum(sizes[:-1], dtype=int)) if fits else []


def is_geographic(network: Network) -> bool:
    """Whether the coordinates are longitude and latitude.

    Where the file does not say, they are if they look like a region of the earth: a patch of
    fractions that is small beside its distance from the origin.
    """
    said = details_of(network).geographic
    if network.positions is None or said is False:
        return False
    points = network.positions[np.isfinite(network.positions).all(axis=1)]
    if not len(points) or (np.abs(points) > (360, 90)).any():
        return False
    patch = np.ptp(points, axis=0).max() < np.abs(points).min(axis=0).max() / 2
    return bool(said or (patch and np.mean(points * 2 % 1 != 0) > 0.5))
