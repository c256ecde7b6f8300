"""`flowtype info`."""

from collections.abc import Mapping

import flowtype
from flowtype.internal import counted, listed

from ..app import command
from ..console import note, say, say_json, say_table
from ..options import AS_JSON, NetworkFile

_MOST_NAMES = 30


@command("flowtype info net.gml", "flowtype info pipes.csv --two-way Direction=0 --json")
def info(file: NetworkFile, as_json: bool = AS_JSON) -> None:
    """Show how a file is read.

    It gives the format, the counts, the directions, the attributes used and unused, the terminals,
    the planarity and the method.
    """
    found = flowtype.info(file.file, **file.keywords())
    note(found.network.notes)
    facts = found.to_dict()
    if as_json:
        say_json(facts)
        return
    kinds = [(facts["one_way_edges"], "one-way"), (facts["two_way_edges"], "two-way")]
    zones = f", of which {counted(facts['zones'], 'zone')}" * bool(facts["zones"])
    rows = [
        ("Vertices", f"{facts['vertices']:,}{zones}"),
        ("Edges", " and ".join(f"{count:,} {kind}" for count, kind in kinds if count) or "0"),
        *_attribute_rows("Edge", found.edge_attributes),
        *_attribute_rows("Vertex", found.vertex_attributes),
        ("Sources", listed([*map(str, found.sources)]) or "none; a question names one with -s"),
        ("Sinks", listed([*map(str, found.sinks)]) or "none; a question names one with -t"),
        ("Coordinates", "yes" if facts["coordinates"] else "no"),
        ("Planar", "yes" if found.planar else "no"),
        ("Method", f"{found.method}, from one source to one sink"),
    ]
    say(f"Read as {found.format}:")
    say_table(rows, "<<")


def _attribute_rows(kind: str, uses: Mapping[str, str | None]) -> list[tuple[str, str]]:
    used = [name if name == use else f"{name} ({use})" for name, use in uses.items() if use]
    unused = [name for name, use in uses.items() if not use]
    groups = {f"{kind} attributes used": used, f"{kind} attributes unused": unused}
    return [(title, listed(names, _MOST_NAMES)) for title, names in groups.items() if names]
