"""`write_result`: any result as a table, as GeoJSON or as GML."""

from collections.abc import Iterator, Mapping
from typing import Any

from flowtype._formats.text.output import (
    RESULT_FORMATS,
    TABLE_FORMATS,
    FilePath,
    require_extension,
    write_text,
)
from flowtype._formats.writers.geojson import write_geojson
from flowtype._formats.writers.gml import gml_lines
from flowtype._formats.writers.tables import write_table
from flowtype._model.elements import Groups
from flowtype._model.errors import InputError
from flowtype._questions.flow.result import Result
from flowtype._questions.tables import Reportable, Table, members_of, require_options, table_of
from flowtype._questions.what_if import WhatIf, losses_by


def write_result(
    result: Reportable | WhatIf,
    path: FilePath,
    *,
    by: Groups = "edges",
    about: Mapping[str, object] | None = None,
    **options: Any,
) -> list[str]:
    """Write the table of `result.to_pandas()` as .csv, .tsv or .json.

    A flow or a what-if has a table `by` edges, vertices or groups, and may also be .geojson or
    .gml. For groups, those give each edge the figures of the most harmful group that it is in. GML
    holds the whole network. JSON and GeoJSON also hold the members of `about`, and those of
    `result.to_dict(**options)` but for its long lists.

    The file is complete or absent, takes linear time, and is compressed if `path` ends in `.gz`.
    Returns notes for the user, such as on edges without coordinates.

    >>> import pathlib, tempfile, flowtype
    >>> result = flowtype.max_flow(flowtype.Network.from_arrays([0, 1], [1, 2], [4, 3]), 0, 2)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     notes = write_result(result, path := pathlib.Path(folder, "flows.csv"))
    ...     path.read_text().split()
    ['edge,tail,head,capacity,flow,cut', '0,0,1,4,3,0', '1,1,2,3,3,1']
    """
    if isinstance(result, WhatIf):
        result, by = losses_by(result, by), "edges"
    if not isinstance(result, Reportable):
        raise InputError(
            f"expected a result, such as that of max_flow, not {type(result).__name__}; "
            "a network is written by flowtype.write"
        )
    if by != "edges" and not isinstance(result, Result):
        raise InputError(f"a {type(result).__name__} has only one table; leave out by=")
    require_options(result, options)
    format, network = require_extension(path, RESULT_FORMATS), result.network
    table = table_of(result, format, **({} if by == "edges" else {"by": by}))
    if table.figures is None:
        require_extension(path, TABLE_FORMATS)
    if format == "gml":
        flow: Any = getattr(result, "result", result)
        # The supplies and demands are in the file already, and one vertex may have both.
        terminals = (flow.sources, flow.sinks) if flow.demand is None else ((), ())
        write_text(path, gml_lines(network, terminals, **{table.key: table.figures}))
        return []
    if network.unit and format != "json" and table.key != "rows":
        at = len(table.header) - ("directed" in table.header)  # that column is the newer one
        rows = ((*row[:at], network.unit, *row[at:]) for row in table.rows)
        table = Table(table.key, [*table.header[:at], "unit", *table.header[at:]], rows)
    members = members_of(result, **options) if format.endswith("json") else {}
    summary = {key: own for key, own in members.items() if not isinstance(own, Iterator)}
    if format == "geojson":
        return write_geojson(path, network, table, summary | dict(about or {}))
    write_table(path, table, summary | dict(about or {}))
    return []
