"""Shapefiles and GeoPackages. pyogrio turns their layers into GeoJSON, which is then read."""

import io
import os
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePath
from typing import Any

from flowtype._formats.extras import copies, guarded, library, unpacked
from flowtype._formats.options import Amount
from flowtype._formats.readers.fields.geojson import Collection, record_of
from flowtype._formats.record import Record, Table, quoted
from flowtype._formats.text.input import Input
from flowtype._model.errors import InputError
from flowtype._model.wording import listed, setting

_SHAPEFILE, _SQLITE = b"\0\0\x27\x0a", b"SQLite format 3\0"
_ENDINGS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_WAY_OUT = "open it in a GIS, and save it again"

_Layer = tuple[Path, str, str]  # its file, its name there, and the kind of its shapes


def parse_shapefile(
    source: Input, layer: str | None, encoding: str | None, **joining: Any
) -> Record:
    with _shapefiles(source) as layers:
        return _record(layers, layer, encoding, **joining)


def parse_geopackage(data: bytes, layer: str | None, **joining: Any) -> Record:
    with _package(data) as layers:
        return _record(layers, layer, None, **joining)


def layer_points(source: Input, format: str) -> Table:
    """The only layer of points, as a table of vertices."""
    with _shapefiles(source) if format == "shapefile" else _package(source.stored()) as layers:
        points = [name for name, (_, _, kind) in layers.items() if "Point" in kind]
        if len(points) != 1:
            raise InputError("it must have one layer of points; save the vertices by themselves")
        return _collection(layers, points[0], None).points_table()


def _record(
    layers: dict[str, _Layer],
    wanted: str | None,
    encoding: str | None,
    join: str | None,
    snap: Amount | None,
    decimal: str | None,
) -> Record:
    """One layer has the lines. If just one other has points, those describe the vertices."""
    fitting = [
        name for name, (_, _, kind) in layers.items() if re.search("Line|Curve|Unknown|Coll", kind)
    ]
    found = (
        fitting if wanted is None else [n for n in layers if n.casefold() == str(wanted).casefold()]
    )
    if not fitting:
        raise InputError("it has no layer of lines, and so no edges")
    if len(found) != 1:
        cause = "cannot tell which layer" if wanted is None else f"no layer {quoted(str(wanted))}"
        raise InputError(
            f"{cause} has the edges; name one of {listed([*map(quoted, fitting)], 20)} "
            f"with {setting('layer', 'NAME')}"
        )
    collection = _collection(layers, found[0], encoding)
    points = [name for name, (_, _, kind) in layers.items() if "Point" in kind]
    if len(points) == 1 and not collection.points:
        stations = _collection(layers, points[0], encoding)
        if stations.crs == collection.crs:
            collection.points = stations.points
            found += points
    record = record_of(collection, join, snap, decimal)
    if others := [quoted(name) for name in layers if name not in found]:
        record.notes.insert(0, f"these layers were not read: {listed(others, 20)}")
    return record


def _collection(layers: dict[str, _Layer], name: str, encoding: str | None) -> Collection:
    raw, (path, layer, _) = _pyogrio().raw, layers[name]
    text = io.BytesIO()
    with guarded("pyogrio", _WAY_OUT):
        about, _, shapes, columns = raw.read(path, layer, encoding, datetime_as_string=True)
        system = about["crs"]
        # Whole numbers with a gap arrive as floats. With no system named, nothing is reprojected.
        raw.write(text, shapes, columns, about["fields"], driver="GeoJSON", geometry_type="Unknown")
    collection = Collection(text.getvalue())
    collection.line = partial(_feature_of, name)
    if system:
        urn = re.sub(r"^EPSG:(\d+)$", r"urn:ogc:def:crs:EPSG::\1", system)
        collection.crs = None if system == "EPSG:4326" else urn
        collection.geographic = bool(re.match(r"GEOG|(OGC:CRS84|EPSG:4[0-9]{3})$", system))
    return collection


def _feature_of(layer: str, place: int) -> str:
    return f"feature {place + 1} of {quoted(layer)}"


def _pyogrio() -> Any:
    return library("pyogrio", "gis", "shapefiles and GeoPackages")


@contextmanager
def _package(data: bytes) -> Iterator[dict[str, _Layer]]:
    # GDAL goes by content, and has formats that name other files or addresses.
    if not data.startswith(_SQLITE):
        raise InputError("it is not a GeoPackage")
    if data[68:70] != b"GP" and b"gpkg_contents" not in data:  # its mark, and its first table
        raise InputError(
            "it is an SQLite database, but not a GeoPackage; "
            "if it is a pandapower network, save it with pandapower.to_json"
        )
    with copies({"map.gpkg": data}) as folder:
        yield {
            name: (folder / "map.gpkg", name, kind) for name, kind in _layers(folder / "map.gpkg")
        }


@contextmanager
def _shapefiles(source: Input) -> Iterator[dict[str, _Layer]]:
    """Those in a folder or a zip archive, or one with the files beside it."""
    _pyogrio()
    files, copied, titles = _files(source), dict[str, bytes](), list[PurePath]()
    for name, data in files.items():
        if name.suffix == ".shp" and data.startswith(_SHAPEFILE):
            if lacking := [end for end in _ENDINGS[1:3] if name.with_suffix(end) not in files]:
                raise InputError(
                    f"a shapefile needs {' and '.join(name.stem + end for end in lacking)} beside "
                    "it; put them in one folder or zip archive"
                )
            for end in _ENDINGS[:3]:
                _require_whole(name.with_suffix(end), files[name.with_suffix(end)])
            own = (end for end in _ENDINGS if name.with_suffix(end) in files)
            copied |= {f"{len(titles)}{end}": files[name.with_suffix(end)] for end in own}
            titles.append(name)
    if not titles:
        raise InputError("it has no .shp file with shapes; name that file")
    unique = len({name.stem for name in titles}) == len(titles)
    with copies(copied) as folder:
        paths = [folder / f"{number}.shp" for number in range(len(titles))]
        yield {
            name.stem if unique else str(name.with_suffix("")): (path, *layer)
            for name, path in zip(titles, paths, strict=True)
            for layer in _layers(path)
        }


def _require_whole(name: PurePath, data: bytes) -> None:
    """GDAL reads what there is of a file that is shorter than its header says."""
    if name.suffix == ".dbf":
        rows, header, width = struct.unpack_from("<IHH", data.ljust(12, b"\xff"), 4)
        size = header + rows * width
    else:
        size = 2 * int.from_bytes(data[24:28], "big")
    if len(data) < size:
        raise InputError(f"{name.name} is cut short, at {len(data):,} bytes; copy it again")


def _files(source: Input) -> dict[PurePath, bytes]:
    """The parts of shapefiles, with their endings in lower case."""
    path = source.path
    if path and os.path.isdir(path):
        return {
            _named(own.name): Input(own).stored()
            for own in sorted(path.iterdir())
            if _is_part(own.name)
        }
    data = source.stored()
    if data.startswith(b"PK"):
        return {_named(name): own for name, own in unpacked(data, _is_part).items()}
    if path is None:
        return {PurePath("map.shp"): data}
    beside = [path.with_suffix(case(end)) for end in _ENDINGS for case in (str.upper, str.lower)]
    files = {_named(own.name): Input(own).stored() for own in beside if os.path.isfile(own)}
    return {PurePath(path.name).with_suffix(".shp"): data} | files  # the .shx starts alike


def _is_part(name: str) -> bool:
    return PurePath(name).suffix.lower() in _ENDINGS


def _named(name: str) -> PurePath:
    return PurePath(name).with_suffix(PurePath(name).suffix.lower())


def _layers(path: Path) -> list[tuple[str, str]]:
    pyogrio = _pyogrio()
    with guarded("pyogrio", _WAY_OUT):
        return [(name, kind) for name, kind in pyogrio.list_layers(path) if kind]
