"""Every format that can be read. A new one is a module in `readers/` and an entry here."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Literal

from flowtype._formats.record import Record
from flowtype._model.errors import InputError

Kind = Literal["text", "bytes", "folder", "input"]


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
        takes: what the parser is given: text in UTF-8, the bytes as stored, a folder's path, or
            the `Input` itself, if the format may be spread over several files.
        listing: for a format that takes the `Input` and may be a folder, its sign as one.
        beside: for the end of a file's name, the ends of the names of files with its coordinates.
    """

    name: str
    title: str
    parser: str
    endings: str = ""
    sign: bytes = b""
    options: Sequence[str] = ()
    takes: Kind = "text"
    listing: bytes = b""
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
        return _shows(self.sign, head)

    @property
    def folder_sign(self) -> bytes:
        return self.sign if self.takes == "folder" else self.listing


def _shows(sign: bytes, head: bytes) -> bool:
    return bool(sign and re.search(sign, head, re.I | re.M))


_NODE_TABLES = {
    "lines.csv": ["buses.csv"],
    "branch.csv": ["bus.csv"],
    "edges.csv": ["nodes.csv"],
    "links.csv": ["nodes.csv"],
    "link.csv": ["node.csv"],
}
_TNTP_NODES = {"_net.tntp": ["_node.tntp", "_nodes.tntp", "_nodes.geojson"]}
_ZIP_MEMBER = rb"\A(?=PK)(?s:.*?)PK\x03\x04(?s:.{26})[^\0-\x1f]{0,250}?"  # up to its name's end
_PROFILE = rb"(?<![a-z])(EQ|TP|SSH|SV)(?![a-z])[\w .-]{0,80}\.(xml|zip)"  # a file of CGMES
_JOINING = ["join", "snap", "decimal"]

# Files that are known, but never read.
_REFUSED = {
    rb"\A(?s:.{0,8})<EPANET2>": "it is a project in EPANET's binary .net format; open it in "
    "EPANET, and choose File, Export, Network to save an .inp file",
    rb"\A\x80[\x02-\x05]": "it is a pickle, which could run any code and is never opened; "
    "if it is a pandapower network that you trust, save it with pandapower.to_json",
    rb"\AMATLAB \d\.\d MAT-file": "it is MATLAB's binary .mat format; load the case in MATPOWER "
    "and save it as a .m file with savecase",
}

# Where several signs show, the first wins, so the narrower ones come first.
# fmt: off
FORMATS = [
    Format("shapefile", "a shapefile", "fields.layers:parse_shapefile", "shp",
           rb"\A\0\0\x27\x0a|" + _ZIP_MEMBER + rb"\.(shp|shx|dbf|prj|cpg)",
           options=["layer", "encoding", *_JOINING], takes="input", listing=rb"\.shp$"),
    Format("geopackage", "GeoPackage", "fields.layers:parse_geopackage", "gpkg",
           rb"\ASQLite format 3\0", options=["layer", *_JOINING], takes="bytes"),
    Format("cgmes", "CGMES", "power.powsybl:parse_cgmes", "",
           rb"\A[^<]{0,9}(<[?!][^<]*)*<rdf:RDF[^>]*iec\.ch/|" + _ZIP_MEMBER + _PROFILE,
           takes="input", listing=_PROFILE + rb"$|(cgmes|boundary).*\.zip$"),
    Format("netcdf", "PyPSA's netCDF", "power.pypsa_netcdf", "nc",
           rb"\A(\x89HDF\r\n|CDF[\x01\x02\x05])", options=["snapshot", "capacity"], takes="bytes"),
    Format("excel", "Excel", "tables.excel", "xlsx xlsm", rb"\APK\x03\x04",
           options=["columns", "sheet", "decimal"], takes="bytes"),
    Format("pypsa", "a PyPSA folder", "power.pypsa", "",
           rb"^buses\.csv(\.gz)?$(?s:.*)"
           rb"^(lines|links|network|processes|transformers)\.csv(\.gz)?$",
           options=["encoding", "decimal", "snapshot", "capacity"], takes="folder"),
    Format("psse", "PSS/E", "power.powsybl:parse_psse", "",
           rb"\A(@!.*\n)*[ \t]*[01][ \t,]+\d[\d.]*\b(?s:.*?)"
           rb"^[ \t]*(0[ \t]*/[ \t]*end of|\d+[ \t]*,[ \t]*'[^'\n]*'[ \t]*,[ \t]*\d)"),
    Format("ucte", "UCTE", "power.powsybl:parse_ucte", "uct", rb"\A\s*##C(?s:.*)^##N\s*^##Z"),
    Format("pandapower", "pandapower's JSON", "power.pandapower_json", "",
           rb'\A\s*\{(?s:.*?)("_class"\s*:\s*"pandapowerNet"'
           rb'|"bus"\s*:\s*\{\s*"(_module|_class|_object|dtype|orient)"|"vn_kv"\s*:\s*\{\s*"\d)'),
    Format("tntp", "TNTP", "fields.tntp", "", rb"^[ \t]*<(NUMBER OF \w+|END OF METADATA)>",
           beside=_TNTP_NODES),
    Format("sndlib", "SNDlib", "fields.sndlib", "",
           rb"\A\s*(\?SNDlib|<(?s:.*)<networkStructure)|^[ \t]*NODES[ \t]*\([ \t]*$"),
    Format("gexf", "GEXF", "graphs.gexf", "", rb"\A\s*(<[?!][^<]*)*<(\w+:)?gexf\b"),
    Format("graphml", "GraphML", "graphs.graphml", "xml",
           rb"\A\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml)"),
    Format("geojson", "GeoJSON", "fields.geojson", "",
           rb'\A\s*\{(?s:.*)"type"\s*:\s*"FeatureCollection"'
           rb'|\A\s*\{\s*"(bbox|crs|features)"(?s:.*)"type"\s*:\s*"Feature"'
           rb'|\A\s*\{(?!(?s:.*)"(nodes|links|edges)"\s*:\s*\[\s*\{)'
           rb'(?s:.*)"type"\s*:\s*"(Feature|(Multi)?LineString)"', options=_JOINING),
    Format("json", "JSON", "graphs.json", "", rb'\A\s*(\{\s*["}]|\[\s*[\[{])', options=["ends"]),
    Format("dot", "DOT", "graphs.dot", "gv",
           rb'^[ \t]*(strict\s+)?(di)?graph\b\s*("[^"\n]*"\s*|[^\s{\[",;]+\s*)?\{(?!\')'),
    Format("gml", "GML", "graphs.gml", "",
           rb'^(?:[ \t]*\w+[ \t]+(?:"[^"\n]*"|[\w.]+)[ \t]){0,9}[ \t]*graph\s*\['),
    Format("matpower", "MATPOWER", "power.matpower", "m",
           rb"^[ \t]*(function[ \t]+(\w+|\[[\w, ]+\])[ \t]*=[ \t]*\w|mpc\.\w+[ \t]*=)"),
    Format("epanet", "EPANET", "water.epanet", "inp",
           rb"^[ \t]*\[(TITLE|JUNCTIONS|RESERVOIRS|PIPES)\][ \t]*(;.*)?$",
           options=["velocity", "decimal"]),
    Format("dimacs", "DIMACS", "fields.dimacs", "max dmf dim",
           rb"^[ \t]*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+([ \t]*$|[ \t]+[c#%])"),
    Format("mtx", "Matrix Market", "tables.market", "", rb"\A\s*%+MatrixMarket"),
    Format("pajek", "Pajek", "graphs.pajek", "", rb"^[ \t]*\*vertices[ \t]+\d"),
    Format("lemon", "LEMON", "graphs.lemon", "lgf", rb"^[ \t]*@(nodes|arcs|edges)\b[^,;\n]*$",
           options=["layer"]),
    Format("csv", "CSV", "tables.csv", "tsv", rb'\A\s*"?(source|from|tail)"? *[,;\t]',
           options=["columns"], beside=_NODE_TABLES),
    Format("edgelist", "", "tables.csv:parse_edges", options=["columns"], beside=_NODE_TABLES),
    Format("counted", "", "tables.csv:parse_counted", options=["columns"]),
    Format("matrix", "a matrix", "tables.csv:parse_matrix"),
    Format("adjacency", "an adjacency list", "tables.adjacency", "adjlist",
           rb"\A(#.*\n){0,3}#(.*write_adjlist| GMT \w{3} \w{3} )"),
]
# fmt: on


def format_help() -> tuple[str, str]:
    """The formats' names, and their titles."""
    *most, last = sorted(format.title for format in FORMATS if format.title)
    return ", ".join(sorted(format.name for format in FORMATS)), f"{', '.join(most)} or {last}"


def format_named(name: str) -> Format:
    for format in FORMATS:
        if format.goes_by(str(name).lower()):
            return format
    raise InputError(f"the format {name!r} is unknown; choose from {format_help()[0]}")


def folder_format(names: bytes) -> Format | None:
    """By the names in a folder, one to a line. The formats that are always folders come first."""
    ranked = sorted(FORMATS, key=lambda format: format.takes != "folder")
    return next((format for format in ranked if _shows(format.folder_sign, names)), None)


def binary_format(head: bytes) -> Format | None:
    """By the first bytes as they are stored. All these signs start at the first byte."""
    for sign, refusal in _REFUSED.items():
        if re.match(sign, head):
            raise InputError(refusal)
    binary = (format for format in FORMATS if format.takes in ("bytes", "input"))
    return next((format for format in binary if re.match(format.sign, head, re.I)), None)


def text_format(head: bytes, ending: str) -> Format:
    """By content, where the name only settles a tie or a doubt."""
    fitting = [own for own in FORMATS if own.takes == "text" and own.shows_in(head)]
    candidates = fitting or [own for own in FORMATS if own.takes == "text" and own.sign]
    shared = fitting and ending in ("xml", "json")  # by several formats
    named = [own for own in candidates if own.goes_by(ending) and not shared]
    return next(iter(named or fitting), format_named("csv"))
