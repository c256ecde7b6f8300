"""Every format that can be read. A new one is a module in `readers/` and an entry here."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Literal

from flowtype._formats.record import Record
from flowtype._model.errors import InputError

Kind = Literal["text", "bytes", "folder"]


@dataclass(frozen=True)
class Format:
    """How to recognise a format, and where its parser is.

    Attributes:
        name: as the user gives it.
        title: for help and messages; empty for a variant that another entry's title covers.
        parser: `folder.module` in `readers/`, whose `parse` gives a `Record`, or
            `folder.module:function`. It is imported when it is needed.
        endings: of file names. They serve as other names for the format too.
        sign: a pattern in the start of the content, or in a folder's names, one to a line.
        options: the fields of `Options` that the parser takes as keywords.
        takes: what the parser is given: text in UTF-8, the bytes as stored, or a folder's path.
        beside: for the end of a file's name, the ends of the names of files with its coordinates.
    """

    name: str
    title: str
    parser: str
    endings: str = ""
    sign: bytes = b""
    options: Sequence[str] = ()
    takes: Kind = "text"
    beside: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def load(self) -> Callable[..., Record]:
        module, _, function = self.parser.partition(":")
        parse: Callable[..., Record] = getattr(
            import_module(f"flowtype._formats.readers.{module}"), function or "parse"
        )
        return parse

    def goes_by(self, word: str) -> bool:
        return word == self.name or word in self.endings.split()

    def shows_in(self, head: bytes) -> bool:
        return bool(self.sign and re.search(self.sign, head, re.I | re.M))


_NODE_TABLES = {
    "lines.csv": ["buses.csv"],
    "branch.csv": ["bus.csv"],
    "edges.csv": ["nodes.csv"],
    "links.csv": ["nodes.csv"],
    "link.csv": ["node.csv"],
}
_TNTP_NODES = {"_net.tntp": ["_node.tntp", "_nodes.tntp", "_nodes.geojson"]}

# Where several signs show, the first wins, so the narrower ones come first.
# fmt: off
FORMATS = [
    Format("excel", "Excel", "tables.excel", "xlsx xlsm", rb"\APK\x03\x04",
           options=["columns", "sheet", "decimal"], takes="bytes"),
    Format("pypsa", "a PyPSA folder", "power.pypsa", "",
           rb"^buses\.csv(\.gz)?$(?s:.*)^(lines|links|transformers)\.csv(\.gz)?$",
           options=["encoding", "decimal"], takes="folder"),
    Format("tntp", "TNTP", "fields.tntp", "", rb"^[ \t]*<(NUMBER OF \w+|END OF METADATA)>",
           beside=_TNTP_NODES),
    Format("sndlib", "SNDlib", "fields.sndlib", "",
           rb"\A\s*(\?SNDlib|<(?s:.*)<networkStructure)|^[ \t]*NODES[ \t]*\([ \t]*$"),
    Format("gexf", "GEXF", "graphs.gexf", "", rb"\A\s*(<[?!][^<]*)*<(\w+:)?gexf\b"),
    Format("graphml", "GraphML", "graphs.graphml", "xml",
           rb"\A\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml)"),
    Format("geojson", "GeoJSON", "fields.geojson", "",
           rb'\A\s*\{(?s:.*)"type"\s*:\s*"FeatureCollection"'
           rb'|\A\s*\{\s*"(bbox|crs|features)"(?s:.*)"type"\s*:\s*"Feature"'),
    Format("json", "JSON", "graphs.json", "", rb'\A\s*(\{\s*["}]|\[\s*[\[{])', options=["ends"]),
    Format("dot", "DOT", "graphs.dot", "gv",
           rb'^[ \t]*(strict\s+)?(di)?graph\b\s*("[^"\n]*"\s*|[^\s{\[",;]+\s*)?\{(?!\')'),
    Format("gml", "GML", "graphs.gml", "",
           rb'^(?:[ \t]*\w+[ \t]+(?:"[^"\n]*"|[\w.]+)[ \t]){0,9}[ \t]*graph\s*\['),
    Format("matpower", "MATPOWER", "power.matpower", "m",
           rb"^[ \t]*(function[ \t]+(\w+|\[[\w, ]+\])[ \t]*=[ \t]*\w|mpc\.\w+[ \t]*=)"),
    Format("epanet", "EPANET", "fields.epanet", "inp",
           rb"^[ \t]*\[(TITLE|JUNCTIONS|RESERVOIRS|PIPES)\][ \t]*(;.*)?$",
           options=["velocity", "decimal"]),
    Format("dimacs", "DIMACS", "fields.dimacs", "max dmf dim",
           rb"^[ \t]*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+([ \t]*$|[ \t]+[c#%])"),
    Format("mtx", "Matrix Market", "tables.market", "", rb"\A\s*%+MatrixMarket"),
    Format("pajek", "Pajek", "graphs.pajek", "", rb"^[ \t]*\*vertices[ \t]+\d"),
    Format("lemon", "LEMON", "graphs.lemon", "lgf", rb"^[ \t]*@(nodes|arcs|edges)\b[^,;\n]*$"),
    Format("csv", "CSV", "tables.csv", "tsv", rb'\A\s*"?(source|from|tail)"? *[,;\t]',
           options=["columns"], beside=_NODE_TABLES),
    Format("edgelist", "", "tables.csv:parse_edges", options=["columns"], beside=_NODE_TABLES),
    Format("counted", "", "tables.csv:parse_counted", options=["columns"]),
    Format("matrix", "a matrix", "tables.csv:parse_matrix"),
    Format("adjacency", "an adjacency list", "tables.adjacency", "adjlist",
           rb"\A(#.*\n){0,3}#(.*write_adjlist| GMT \w{3} \w{3} )"),
]
# fmt: on


def format_names() -> str:
    return ", ".join(sorted(format.name for format in FORMATS))


def format_titles() -> str:
    *most, last = sorted(format.title for format in FORMATS if format.title)
    return f"{', '.join(most)} or {last}"


def format_named(name: str) -> Format:
    for format in FORMATS:
        if format.goes_by(str(name).lower()):
            return format
    raise InputError(f"the format {name!r} is unknown; choose from {format_names()}")


def formats_showing(head: bytes, takes: Kind) -> list[Format]:
    return [format for format in FORMATS if format.takes == takes and format.shows_in(head)]


def text_format(head: bytes, ending: str) -> Format:
    """By content, where the name only settles a tie or a doubt."""
    fitting = formats_showing(head, "text")
    candidates = fitting or [own for own in FORMATS if own.takes == "text" and own.sign]
    shared = fitting and ending in ("xml", "json")  # by several formats
    named = [own for own in candidates if own.goes_by(ending) and not shared]
    return next(iter(named or fitting), format_named("csv"))
