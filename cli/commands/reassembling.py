"""`flowtype reassemble` and `flowtype expand`."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

import flowtype
import reassemble
from flowtype import CheckError, InputError, LimitError, Network
from flowtype.internal import counted
from reassemble import Layering, Reassembling

from ..app import command
from ..console import progress, say, say_json, say_table
from ..options import AS_JSON, THREADS, GraphFile, NetworkFile, flag, option
from ..outputs import GML_FILE, PLOT_FILE

_EXPANDING = ("ks", "dissection", "inside-out")
_STRATEGIES = (*_EXPANDING, "optimal")
_MOST_SPELLED = 100  # leaves in a tree that is printed
_MOST_COUNTED = 100_000  # leaves whose layers are counted without being asked for
_MOST_LEVELS = 25


@dataclass
class Choice:
    """Which tree is wanted."""

    strategy: str | None = option("--strategy NAME", f"{', '.join(_STRATEGIES)}. Default: ks.")
    as_drawn: bool = flag("--as-drawn", "Keep the drawing's outer face, even if k is larger.")
    within: int | None = option("--within P", "Any tree with alpha <= P; exit status 1 if none.")
    budget: int | None = option("--budget STEPS", "Limit the exact search of a non-planar graph.")
    tree: Path | None = option("--tree FILE", "Check your own tree: JSON with its merges.")
    connected: bool = flag("--connected", "Remove the merges that join no edge.")

    def __post_init__(self) -> None:
        named = self.strategy and self.strategy.lower().replace("_", "-")
        if named and named not in _STRATEGIES:
            raise InputError(
                f"the strategy {named!r} is unknown; choose from {', '.join(_STRATEGIES)}"
            )
        if self.tree and (named or self.within is not None):
            raise InputError("--tree gives the tree, so leave out --strategy and --within")
        if self.within is not None and named in _EXPANDING:
            raise InputError(f"--within is an exact search, so leave out --strategy {named}")
        self.name = "given" if self.tree else "within" if self.within is not None else named or "ks"
        if self.as_drawn and self.name not in ("ks", "dissection"):
            raise InputError("--as-drawn applies only to the strategies ks and dissection")
        if self.budget is not None and self.name not in ("optimal", "within"):
            raise InputError("--budget applies only to --strategy optimal and --within")

    def make(self, network: Network) -> Reassembling:
        with _as_flowtype_errors():
            tree = (
                flowtype.read_reassembling(self.tree, network) if self.tree else self._find(network)
            )
            return tree.without_idle_merges() if self.connected else tree

    def _find(self, network: Network) -> Reassembling:
        if self.name == "inside-out":
            return reassemble.inside_out(network)
        if self.name in _EXPANDING:
            strategy = reassemble.ks if self.name == "ks" else reassemble.dissection
            return strategy(network, as_drawn=self.as_drawn)
        limits = {} if self.budget is None else {"budget": self.budget}
        with progress("merges") as report:
            if self.within is None:
                return reassemble.optimal(network, progress=report, **limits)
            tree = reassemble.within(network, self.within, progress=report, **limits)
        if tree is None:
            raise CheckError(f"no reassembling of this graph has alpha <= {self.within}")
        return tree


@command(
    "flowtype reassemble cube.gml --layers --steps",
    "flowtype reassemble h_4_7.gml --plot clusters.svg",
    "flowtype reassemble net.gml --strategy optimal --json > tree.json",
    "flowtype reassemble net.gml --tree tree.json",
    name="reassemble",
)
def reassemble_graph(
    file: GraphFile,
    choice: Choice,
    layers: bool = flag("--layers", "List cycles, trees, and inward and outward vertices."),
    steps: bool = flag("--steps", "List KS's collapses and merges."),
    as_json: bool = AS_JSON,
    plot: Path | None = PLOT_FILE,
    threads: int | None = THREADS,
) -> None:
    """The layers, k, alpha and the tree of a reassembling."""
    if steps and choice.name != "ks":
        raise InputError("only the strategy ks has --steps")
    network = file.read()
    tree = choice.make(network)
    if plot:
        flowtype.plot_reassembling(tree, plot)
    if as_json:
        say_json(_members(tree, choice.name, layers, steps))
        return
    _say_summary(network, tree, choice.name)
    names = _leaf_names(tree) if layers or steps or tree.n_leaves <= _MOST_SPELLED else []
    if tree.layers and (layers or tree.n_leaves <= _MOST_COUNTED):
        _say_levels(tree.layers)
    if tree.layers and layers:
        _say_layers(tree.layers, names)
    if steps:
        _say_steps(tree, names)
    say()
    if tree.n_leaves <= _MOST_SPELLED:
        say(f"Tree: {_nested(tree, names)}")
    else:
        say(f"The tree has {len(tree.merges):,} merges; --json gives them.")


@command(
    "flowtype expand net.gml --output cubic.gml", "flowtype expand net.gml | flowtype maxflow -"
)
def expand(file: NetworkFile, output: Path | None = GML_FILE) -> None:
    """Write an equivalent cubic network as GML.

    It is planar, with three edges at every vertex.
    """
    flowtype.write(flowtype.expand(file.read()), output or sys.stdout)


@contextmanager
def _as_flowtype_errors() -> Iterator[None]:
    try:
        yield
    except reassemble.BudgetError as error:
        raise LimitError(str(error)) from error
    except reassemble.NotPlanarError as error:
        raise InputError(f"{error}; if it is small, use --strategy optimal") from error
    except reassemble.ReassembleError as error:
        raise InputError(str(error)) from error


def _members(tree: Reassembling, strategy: str, layers: bool, steps: bool) -> dict[str, Any]:
    members: dict[str, Any] = {
        "strategy": strategy,
        "k": tree.k,
        "alpha": tree.alpha,
        "vertices": tree.n_leaves,
        "expanded": tree.expanded,
        "merges": tree.merges,
        "leaves": tree.leaves,
        "edges": tree.edges,
    }
    if layers:
        peeled = tree.layers
        members["vertex_outerplanarity"] = None if peeled is None else peeled.vertex_outerplanarity
        members["layers"] = None if peeled is None else list(map(asdict, peeled))
    if steps:
        members["steps"] = [step._asdict() for step in tree.steps]
    return members


def _say_summary(network: Network, tree: Reassembling, strategy: str) -> None:
    title = {"ks": "KS", "within": "Bounded"}.get(strategy, strategy.capitalize())
    shape = "not planar" if tree.k is None else f"k = {tree.k}"
    say(f"{title} reassembling: alpha = {tree.alpha}, {shape}")
    vertices = counted(network.n_vertices, "vertex", "vertices")
    size = f"{vertices} and {counted(network.n_edges, 'edge')}"
    say(f"{size}, expanded to {tree.n_leaves:,} leaves." if tree.expanded else f"{size}.")
    tails, heads = tree.home[tree.edges].T
    if np.count_nonzero(tails != heads) < np.count_nonzero(network.tails != network.heads):
        say("Parallel and opposite edges count as one.")


def _say_levels(layers: Layering) -> None:
    say()
    say(f"Layers (vertex outerplanarity {layers.vertex_outerplanarity}):")
    rows = [
        [f"{count:,}" for count in (level, *map(len, vars(layer).values()))]
        for level, layer in enumerate(layers[:_MOST_LEVELS])
    ]
    say_table([["level", "cycles", "ICTs", "inward", "outward"], *rows], ">>>>>")
    if len(layers) > _MOST_LEVELS:
        say(f"  and {len(layers) - _MOST_LEVELS:,} more")


def _say_layers(layers: Layering, names: Sequence[str]) -> None:
    for level, layer in enumerate(layers):
        say()
        say(f"Level {level}:")
        for tree in layer.trees:
            say(f"  ICT: {', '.join(f'{names[u]} -- {names[v]}' for u, v in tree)}")
        lists = [("cycle", cycle) for cycle in layer.cycles]
        for title, leaves in [*lists, ("inward", layer.inward), ("outward", layer.outward)]:
            if leaves:
                say(f"  {title}: {', '.join(names[leaf] for leaf in leaves)}")


def _say_steps(tree: Reassembling, names: Sequence[str]) -> None:
    say()
    say("Steps:")
    rows = [
        [
            str(i),
            step.kind,
            " -- ".join(names[v] for v in step.edge),
            str(step.level),
            str(step.ports),
        ]
        for i, step in enumerate(tree.steps, 1)
    ]
    say_table([["step", "kind", "edge", "level", "ports"], *rows], "><<>>")


def _leaf_names(tree: Reassembling) -> list[str]:
    """The leaves of a ring are `a`, `a.1`, `a.2` and so on."""
    places = np.arange(tree.n_leaves) - np.searchsorted(tree.home, tree.home)
    pairs = zip(tree.leaves, places.tolist(), strict=True)
    return [f"{name}.{place}" if place else str(name) for name, place in pairs]


def _nested(tree: Reassembling, names: Sequence[str]) -> str:
    texts = list(names)
    for a, b in tree.merges.tolist():
        texts.append(f"({texts[a]}, {texts[b]})")
    return texts[-1] if texts else "empty"
