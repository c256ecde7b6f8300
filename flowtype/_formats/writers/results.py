"""`write_result`: a flow or a what-if as a table, as GeoJSON or as GML."""

from collections.abc import Mapping

from flowtype._formats.text.output import FilePath, require_extension, write_text
from flowtype._formats.writers.geojson import write_geojson
from flowtype._formats.writers.gml import gml_lines
from flowtype._formats.writers.tables import TABLE_FORMATS, write_table
from flowtype._model.errors import InputError
from flowtype._questions.flow.result import Result
from flowtype._questions.tables.columns import flow_figures, require_by, table, what_if_figures
from flowtype._questions.tables.members import flow_members, result_members
from flowtype._questions.what_if import WhatIf

RESULT_FORMATS = (*TABLE_FORMATS, "geojson", "gml")


def write_result(
    result: Result | WhatIf,
    path: FilePath,
    *,
    by: str = "edges",
    about: Mapping[str, object] | None = None,
) -> list[str]:
    """Write the table of `result.to_pandas(by)` as .csv, .tsv, .json, .geojson or .gml.

    JSON and GeoJSON also hold the value, the terminals, the method and the members of `about`. GML
    holds the whole network. The file is complete or absent, takes linear time, and is compressed
    if `path` ends in `.gz`. Returns notes for the user, such as on edges without coordinates.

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
    format, by = require_extension(path, RESULT_FORMATS), require_by(by)
    if isinstance(result, Result):
        flow, figures, members = result, flow_figures(result, by), flow_members
    else:
        flow, figures, members = result.result, what_if_figures(result, by), result_members
    network = flow.network
    if format == "gml":
        # Terminals in the file would take the place of its supplies and demands.
        terminals = (flow.sources, flow.sinks) if flow.demand is None else ((), ())
        write_text(path, gml_lines(network, terminals, **{by: figures}))
        return []
    columns = table(network, by, figures)
    if network.unit and format != "json":
        columns["unit"] = [network.unit] * (
            network.n_edges if by == "edges" else network.n_vertices
        )
    summary = members(flow) | dict(about or {}) if format.endswith("json") else {}
    if format == "geojson":
        return write_geojson(path, network, by, columns, summary)
    write_table(path, list(columns), zip(*columns.values(), strict=True), by, summary)
    return []
