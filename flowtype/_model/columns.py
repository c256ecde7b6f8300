"""A network as plain columns, from which GML, networkx graphs and data frames are all made.

Its own amounts have the usual titles. An attribute that would clash with one of those gets one more
underscore at its end, which is taken off again on the way back.
"""

from collections.abc import Collection, Hashable, Mapping
from typing import Any

from flowtype._model.details.attributes import Attributes
from flowtype._model.details.details import Details
from flowtype._model.errors import InputError
from flowtype._model.names import FileNames, Names

Columns = dict[Hashable, list[Any]]  # None is a gap

MARK, MARK_VERSION = "flowtype", 1  # among the attributes of a graph or a frame that flowtype made

EDGE_TITLES = {"edge", "tail", "head", "capacity", "lower", "name", "directed", "twoway", "reverse"}
VERTEX_TITLES = {"vertex", "x", "y", "pos", "capacity", "supply", "demand", "zone"}
# The graph's attribute that names each of the vertices' amounts, its title, and its field.
VERTEX_AMOUNTS = {
    "node_capacity": ("capacity", "node_capacities"),
    "node_supply": ("supply", "supplies"),
    "node_demand": ("demand", "demands"),
}


def edge_columns(fields: Mapping[str, Any]) -> Columns:
    """All but the ends and the directions, which each format has in its own way."""
    details: Details = fields["details"]
    own = {"capacity": fields["capacities"], "lower": fields["lower"], "name": details.edge_names}
    return _listed(own) | _escaped(kept_attributes(details.edges, EDGE_TITLES), EDGE_TITLES)


def vertex_columns(fields: Mapping[str, Any]) -> Columns:
    """All but the names."""
    positions, through = fields["positions"], fields["through"]
    own = {} if positions is None else {"x": positions[:, 0], "y": positions[:, 1]}
    own |= {title: fields[field] for title, field in VERTEX_AMOUNTS.values()}
    own["zone"] = None if through is None else ~through
    attributes = kept_attributes(fields["details"].vertices, VERTEX_TITLES)
    return _listed(own) | _escaped(attributes, VERTEX_TITLES)


def facts(fields: Mapping[str, Any]) -> dict[str, Any]:
    """What holds for the whole network, but for its terminals."""
    details: Details = fields["details"]
    known = {key: getattr(details, key) for key in ("unit", "geographic", "crs")}
    known["names_from_file"] = isinstance(fields["_names"], FileNames) or None
    return {MARK: MARK_VERSION} | {key: fact for key, fact in known.items() if fact is not None}


def is_marked(attributes: Mapping[Any, Any]) -> bool:
    """Whether a graph or a frame with these attributes was made by flowtype."""
    version = attributes.get(MARK)
    if isinstance(version, int) and version > MARK_VERSION:
        raise InputError("this network was exported by a later flowtype; upgrade flowtype")
    return version == MARK_VERSION


def restored_names(names: list[Any], facts: Mapping[str, Any]) -> Names:
    """A file's names can again be given in any letter case, and its numbers as integers."""
    is_text = all(isinstance(name, str) and name and not name.startswith("id:") for name in names)
    return FileNames(names) if is_text and facts.get("names_from_file") else Names(names)


def kept_attributes(attributes: Attributes, titles: Collection[str]) -> Columns:
    """The attributes that say more than the ends, and the amounts under these titles, do."""
    uses, kept = attributes.uses(), {}
    for name in attributes.names():
        is_own = uses.get(name) and (
            str(name).casefold() in titles or uses[name] in ("tail", "head")
        )
        if not is_own and (found := attributes.find(name)) is not None:
            kept[name] = attributes.values(found)
    return {name: own for name, own in kept.items() if any(value is not None for value in own)}


def unescaped(row: Mapping[Any, Any], titles: Collection[str], keep: str = "") -> dict[Any, Any]:
    """A row's attributes under their own names. Of the network's own columns, one may be kept."""
    return {
        key[:-1] if key != keep and _clashes(key, titles) else key: value
        for key, value in row.items()
        if key == keep or key not in titles
    }


def _escaped(columns: Columns, titles: Collection[str]) -> Columns:
    return {f"{name}_" if _clashes(name, titles) else name: own for name, own in columns.items()}


def _clashes(name: Any, titles: Collection[str]) -> bool:
    return isinstance(name, str) and name.rstrip("_") in titles


def _listed(columns: Mapping[str, Any]) -> Columns:
    given = ((title, own) for title, own in columns.items() if own is not None)
    return {title: own.tolist() if hasattr(own, "tolist") else list(own) for title, own in given}
