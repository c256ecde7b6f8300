"""SNDlib networks, native and XML. Links are undirected, and demands are not links."""

import io
import re

from flowtype._formats.record import Record, Rows, quoted
from flowtype._formats.text.xml import walk
from flowtype._model.errors import InputError
from flowtype._model.wording import counted

_LINK = (
    "pre_installed_capacity",
    "pre_installed_capacity_cost",
    "routing_cost",
    "setup_cost",
    "module_capacity",  # of the first module on offer
)
_FORMS = {
    "NODES": ("NAME ( X Y )", re.compile(r"w(\(ww\))?(\(\))*")),
    "LINKS": (
        "NAME ( SOURCE TARGET ) CAPACITY COST COST COST ( MODULES )",
        re.compile(r"w\(ww\)wwww(\(w*\))?"),
    ),
}
_ELEMENTS = {
    ("link", "source"): "source",
    ("link", "target"): "target",
    ("preinstalledmodule", "capacity"): _LINK[0],
    ("preinstalledmodule", "cost"): _LINK[1],
    ("link", "routingcost"): _LINK[2],
    ("link", "setupcost"): _LINK[3],
    ("addmodule", "capacity"): _LINK[4],
    ("coordinates", "x"): "x",
    ("coordinates", "y"): "y",
}


def parse(data: bytes) -> Record:
    reader = _Reader()
    if re.match(rb"\s*<", data):
        walk(data, reader)
    else:
        reader.read_native(data)
    if not reader.edges.lines:
        raise InputError("it has no links, so it is not an SNDlib network")
    return Record(
        reader.edges.table(),
        reader.vertices.table() if reader.vertices.lines else None,
        directed=False,
        notes=[
            f"the traffic matrix of {counted(reader.demands, 'demand')} was not used; "
            "flows between single pairs do not show whether it fits, as its demands share the links"
        ]
        * bool(reader.demands),
        may_list_twice=True,
        graph={f"edge_default.{_LINK[0]}": ["0"]},  # the XML leaves out what is not installed
    )


class _Reader:
    def __init__(self) -> None:
        self.vertices, self.edges = Rows(), Rows()
        self._line = self.demands = 0
        self._item: dict[str, str] = {}  # the open <node> or <link>

    def read_native(self, data: bytes) -> None:
        section, opened = None, 0
        for line, raw in enumerate(io.BytesIO(data), 1):
            words = re.findall(r"[()]|[^\s()]+", re.split(r"(?:^|\s)#", raw.decode())[0])
            if not words:
                continue
            if (
                words[0].upper() in (*_FORMS, "DEMANDS")
                and words[1:] in (["("], [])
                and section is None
            ):
                section, opened = words[0].upper(), line
            elif section and words == [")"]:
                section = None
            elif section == "DEMANDS":
                self.demands += words != ["("]
            elif section and words != ["("]:
                self._add_native(section, words, line)
        if section in _FORMS:
            raise InputError(f"line {opened}: {section} is never closed; is the file cut short?")

    def _add_native(self, section: str, words: list[str], line: int) -> None:
        form, shape = _FORMS[section]
        if not shape.fullmatch("".join(word if word in "()" else "w" for word in words)):
            raise InputError(f"line {line}: expected `{form}`, not {quoted(' '.join(words))}")
        values = (word for word in words if word not in "()")
        if section == "NODES":
            self.vertices.add(line, zip(("id", "x", "y"), values, strict=False))
        else:
            self.edges.add(line, zip(("id", "source", "target", *_LINK), values, strict=False))

    def start(self, path: list[str], attributes: dict[str, str], line: int) -> None:
        if path[-2:] in (["nodes", "node"], ["links", "link"]):
            self._line, self._item = line, dict(attributes)
        self.demands += path[-2:] == ["demands", "demand"]

    def end(self, path: list[str], text: str) -> None:
        if path[-2:] == ["nodes", "node"]:
            self.vertices.add(self._line, self._item.items())
        elif path[-2:] == ["links", "link"]:
            self.edges.add(self._line, self._item.items())
        elif len(path) > 1 and (name := _ELEMENTS.get((path[-2], path[-1]))):
            self._item.setdefault(name, text)
