"""`read_reassembling`: a tree of merges, as `flowtype reassemble --json` prints it."""

import json
from typing import Any

from flowtype._formats.text.input import Input
from flowtype._formats.text.json import load_json
from flowtype._formats.text.output import FilePath
from flowtype._model.errors import InputError
from flowtype._model.json import VERSION
from flowtype._model.network import AnyNetwork
from reassemble import ReassembleError, Reassembling

_EXPANDING = ("ks", "dissection", "inside-out")  # strategies whose trees are of the expansion


def read_reassembling(path: FilePath, network: AnyNetwork) -> Reassembling:
    """Read a network's tree from JSON: a list of merges, or an object with one under `merges`.

    The tree is checked against the network, in nearly linear time.

    >>> import pathlib, tempfile, networkx as nx
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = (path := pathlib.Path(folder, "tree.json")).write_text("[[0, 1], [2, 3], [4, 5]]")
    ...     read_reassembling(path, nx.cycle_graph(4)).alpha
    2
    """
    source = Input(path)
    with source.blamed():
        data = source.whole()
    try:
        document = load_json(data)
    except InputError as error:
        raise InputError(f"{path} is not JSON: {error}") from error
    members = document if isinstance(document, dict) else {"merges": document}
    if members.get("version", VERSION) != VERSION:
        found = json.dumps(members["version"])
        raise InputError(
            f"{path} is of version {found}, not {VERSION}; upgrade flowtype or save anew"
        )
    expanded = members.get("expanded") is True or members.get("strategy") in _EXPANDING
    merges: Any = members.get("merges")  # checked by `Reassembling`
    try:
        return Reassembling(network, merges, expanded=expanded)
    except ReassembleError as error:
        raise InputError(f"{path}: {error}") from error
