"""A network that `pandapower.to_json` saved, read as plain tables.

pandapower's own loader imports whatever module a file names, so it is never used.
"""

from typing import Any

from flowtype._formats.readers.power.pandapower import record_of
from flowtype._formats.record import Record, Table, quoted, table_of
from flowtype._formats.text.json import load_json
from flowtype._model.errors import InputError


def parse(data: bytes) -> Record:
    net = _content(load_json(data, str))
    if isinstance(net, dict) and isinstance(bus := net.get("bus"), dict) and "vn_kv" in bus:
        raise InputError(
            "the network is from pandapower 1; load it with pandapower.from_json, "
            "and save it again with pandapower.to_json"
        )
    if not isinstance(net, dict) or not _is_frame(net.get("bus")):
        raise InputError("it has no table of buses, so it is not a pandapower network")
    frames = {name: _columns(name, own) for name, own in net.items() if _is_frame(own)}

    def table(name: str) -> Table:
        index, columns = frames.get(name, ([], {}))
        return table_of(name, index, columns | {"index": index}) if index else Table()

    names = [name for name, (index, _) in frames.items() if index]
    return record_of(table, names, [name for name in net if name not in frames])


def _is_frame(value: Any) -> bool:
    return isinstance(value, dict) and str(value.get("_class")).endswith("DataFrame")


def _content(value: Any) -> Any:
    """What pandapower has wrapped with its class, often as JSON inside a text."""
    inner = value.get("_object", value) if isinstance(value, dict) else value
    return load_json(inner.encode(errors="replace"), str) if isinstance(inner, str) else inner


def _columns(name: str, frame: Any) -> tuple[list[Any], dict[str, Any]]:
    """The index and the columns, from pandas' `split` layout or from its `columns` layout."""
    try:
        saved = _content(frame)
        if saved.keys() == {"columns", "index", "data"}:
            index, titles = list(saved["index"]), saved["columns"]
            if len(saved["data"]) != len(index):
                raise ValueError
            columns = zip(*saved["data"], strict=True)
            return index, dict(zip(map(str, titles), columns, strict=bool(index and titles)))
        if "features" in saved:  # geopandas' drawing, which is worth no error
            return [], {}
        index = list(next(iter(saved.values()), {}))
        return index, {title: [own[row] for row in index] for title, own in saved.items()}
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"the table {quoted(name)} is damaged; save the network again with pandapower.to_json"
        ) from error
