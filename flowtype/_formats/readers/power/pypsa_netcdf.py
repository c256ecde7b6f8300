"""A network that PyPSA's `export_to_netcdf` saved. PyPSA itself reads it."""

import subprocess
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from flowtype._formats.extras import copies, guarded, library
from flowtype._formats.readers.power.pypsa_network import record_of
from flowtype._formats.readers.power.snapshots import Series
from flowtype._formats.record import Cells, Record, Table, frame_table
from flowtype._formats.text.input import MAX_BYTES
from flowtype._formats.text.values import Notation
from flowtype._model.errors import InputError, LimitError
from reassemble.internal import Array

_WAY_OUT = "save the network with PyPSA's export_to_netcdf or export_to_csv_folder"
_PATIENCE, _SLOWEST = 20, 5e6  # seconds for any file, and bytes a second beyond those
# Reads what xarray reads on opening a file, and the texts: all but the large arrays of numbers.
_PROBE = """
import sys, netCDF4
with netCDF4.Dataset(sys.argv[1]) as file:
    vars(file)
    for variable in file.variables.values():
        vars(variable)
        if variable.ndim == 1 and variable.size < 10**7:
            variable[:]
"""


def parse(data: bytes, snapshot: object, capacity: str | None) -> Record:
    pypsa, xarray, _ = (
        library(module, "pypsa", "PyPSA's netCDF files")
        for module in ("pypsa", "xarray", "netCDF4")
    )
    with (
        copies({"network.nc": data}) as folder,
        guarded("pypsa", _WAY_OUT),
        pypsa.option_context("general.allow_network_requests", False),  # it looks for updates
        xarray.open_dataset(_probed(folder / "network.nc"), engine="netcdf4") as dataset,
    ):
        if "buses_i" not in dataset.variables:  # PyPSA's HDF5 starts alike, and holds pickles
            raise InputError(f"it is not a PyPSA network in netCDF; {_WAY_OUT}")
        if dataset.nbytes > MAX_BYTES:
            raise LimitError(f"its arrays are past the limit of {MAX_BYTES:,} bytes")
        network = pypsa.Network()
        network.import_from_netcdf(dataset)
        saved = _Network(network, [*map(str, dataset.variables)])
    return record_of(saved, snapshot, capacity)


def _probed(path: Path) -> Path:
    """On a damaged file, HDF5 may crash or loop where Ctrl-C cannot reach, so a child goes first.

    An ordinary error is left for xarray to meet again, and to word.
    """
    seconds = _PATIENCE + path.stat().st_size / _SLOWEST
    command = [sys.executable, "-c", _PROBE, path.name]
    try:
        child = subprocess.run(
            command, cwd=path.parent, stdin=subprocess.DEVNULL, capture_output=True, timeout=seconds
        )
    except subprocess.TimeoutExpired:
        fate = f"did not open it in {seconds:.0f} seconds"
    except OSError:  # no child can be started here
        return path
    else:
        if child.returncode in (0, 1):
            return path
        fate = "crashed on it"
    raise InputError(f"it seems to be damaged, as netCDF4 {fate}; {_WAY_OUT}")


class _Network:
    """`variables` are the file's own, among which may be some that this PyPSA does not know."""

    def __init__(self, network: Any, variables: list[str]) -> None:
        self.notes: list[str] = []
        self._network, self._variables = network, variables

    def components(self) -> list[str]:
        indexes = (name for name in self._variables if name.endswith("_i"))
        own = [name.removesuffix("_i") for name in indexes if "_t_" not in name]
        own = [name for name in own if "_pw" not in name]
        return own + ["scenarios"] * bool(self._network.has_scenarios)

    def table(self, component: str) -> Table:
        if component not in self.components():
            return Table()
        frame = self._network.components[component].static
        saved = [name for name in frame.columns if f"{component}_{name}" in self._variables]
        return frame_table(component, frame[saved], "name")

    def notation(self, component: str) -> Notation:
        return Notation("point")

    def series(self, component: str) -> dict[str, Series]:
        if component not in self.components():
            return {}
        frames = self._network.components[component].dynamic
        found: dict[str, Series] = {
            name: _Series(frame) for name, frame in frames.items() if len(frame.columns)
        }
        prefix = f"{component}_pw_"  # piecewise curves, which are only named
        curves = [name.removeprefix(prefix) for name in self._variables if name.startswith(prefix)]
        own = (name for name in curves if not any(name.startswith(f"{it}_") for it in curves))
        return found | {f"{name}-pw": _Series(None) for name in own}

    def snapshots(self) -> tuple[list[str], list[str]]:
        snapshots = self._network.snapshots.to_list() or ["now"]
        if not isinstance(snapshots[0], tuple):
            return [*map(str, snapshots)], []
        return [f"{a} {b}" for a, b in snapshots], [str(period) for period, _ in snapshots]


@dataclass
class _Series:
    frame: Any

    def at(self, snapshot: int) -> dict[str, str]:
        row = self.frame.iloc[snapshot].dropna()
        return dict(zip(_names(row.index), map(str, row), strict=True))

    def sums(self, weights: Mapping[str, float]) -> Array:
        factors = [weights.get(name, 0) for name in _names(self.frame.columns)]
        sums: Array = np.nansum(self.frame.to_numpy(float) * factors, axis=1)
        return sums


def _names(labels: Any) -> list[str]:
    """As a table spells them, without blanks at their ends."""
    return Cells.of([*map(str, labels)]).texts()
