"""`write_result`: a flow or a what-if as a table, as GeoJSON or as GML."""

from collections.abc import Mapping

from flowtype._formats.text.output import FilePath, require_extension, write_text
from flowtype._formats.writers.geojson import write_geojson
from flowtype._formats.writers.gml import gml_lines
from flowtype._formats.writers.tables import TABLE_FORMATS, write_table
from flowtype._model.errors import InputError
from flowtype._model.failure import Groups, require_fail
from flowtype._questions.flow.result import Result
from flowtype._questions.losses import figures_by_edge
from flowtype._questions.tables.columns import (
    flow_figures,
    require_by,
    table,
    what_if_figures,
    what_if_table,
)
from flowtype._questions.tables.members import failure_members, flow_members, result_members
from flowtype._questions.what_if import WhatIf

RESULT_FORMATS = (*TABLE_FORMATS, "geojson", "gml")


def write_result(
    result: Result | WhatIf,
    path: FilePath,
    *,
    by: Groups = "edges",
    about: Mapping[str, object] | None = None,
) -> list[str]:
    """Write the table of `result.to_pandas(by)` as .csv, .tsv, .json, .geojson or .gml.

    JSON and GeoJSON also hold the value, the terminals, the method and the members of `about`. GML
    holds the whole network. The file is complete or absent, takes linear time, and is compressed
    if `path` ends in `.gz`. Returns notes for the user, such as on edges without coordinates.
    For groups, GeoJSON and GML give each edge the figures of the most harmful group that it is in.

    >>> import pathlib, tempfile, flowtype
    >>> result = flowtype.max_flow(flowtype.Network.from_arrays([0, 1], [1, 2], [4, 3]), 0, 2)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     notes = write_result(result, path := pathlib.Path(folder, "flows.csv"))
    ...     path.read_text().split()
    ['edge,tail,head,capacity,flow,cut', '0,0,1,4,3,0', '1,1,2,3,3,1']
    """
    if not isinstance(result, Result | WhatIf):
        raise InputError(
            f"expected a Result or a WhatIf, not {type(result).__name__}; "
            "a network is written by flowtype.write"
        )
    format, groups = require_extension(path, RESULT_FORMATS), None
    if isinstance(result, Result):
        kind = require_by(by)
        flow, figures, members = result, flow_figures(result, kind), flow_members
    else:
        require_fail(result.result.network, by, "by")
        losses = result.losses(by)
        kind, about = losses.kind, {**failure_members(losses, by), **(about or {})}
        flow, figures, members = result.result, what_if_figures(result, losses), result_members
        if kind == "groups" and format in TABLE_FORMATS:
            groups = what_if_table(result, losses)
        elif kind == "groups":  # a group has no place on a map, but its edges have
            kind, figures = "edges", figures_by_edge(result, losses)
    network = flow.network
    if format == "gml":
        # The supplies and demands are in the file already, and one vertex may have both.
        terminals = (flow.sources, flow.sinks) if flow.demand is None else ((), ())
        write_text(path, gml_lines(network, terminals, **{kind: figures}))
        return []
    columns = groups or table(network, kind, figures)
    if network.unit and format != "json":
        columns["unit"] = [network.unit] * len(next(iter(columns.values())))
    summary = members(flow) | dict(about or {}) if format.endswith("json") else {}
    if format == "geojson":
        return write_geojson(path, network, kind, columns, summary)
    write_table(path, list(columns), zip(*columns.values(), strict=True), kind, summary)
    return []
