"""What matrix typings cost, and how that work divides between cores.

The constants are rough, for one core with AVX-512. They only rank plans and apply the budget.
"""

import cython
import numpy as np
from cython.cimports.reassemble.internal import Int, IntsIn, Long, LongsIn

from flowtype._engines.protocol import Job, Price
from reassemble.internal import Array, Fronts, Layers, Plane, threads

_STEP_SECONDS = 2.5e-10  # of one min-plus step, allowing for windings
_EDGE_SECONDS = 5e-8
_CUT_SECONDS = 4e-7  # for each edge: what KS may spend before dissection is clearly cheaper
_CALL_SECONDS = 6e-5  # of one pass of any size
_REDO_SECONDS = 3e-6  # of joining one front of any size again
# In passes up the tree. The flow keeps whole matrices, and a what-if goes down the tree twice more.
_SOLVE_PASSES, _WHAT_IF_PASSES = 3, 8
FULLY_EXPANDED = 20_000  # vertices: in a larger graph, rings at degree 4 are most of the planning
_SHARED_SECONDS = 2e-3  # below this, starting threads costs more than it saves


def _steps(fronts: Fronts) -> Array:
    """By front: the sum of v squared over its pivots v."""
    size, kept = np.diff(fronts.slot_start).astype(float), fronts.kept.astype(float)
    return (size * size * size - kept * kept * kept) / 3


def price(fronts: Fronts) -> Price:
    slot_start: LongsIn = fronts.slot_start
    kept: IntsIn = fronts.kept
    work: cython.double = 0
    cells: Long = 0
    f: Int
    for f in range(kept.shape[0]):
        size: cython.double = slot_start[f + 1] - slot_start[f]
        border: cython.double = kept[f]
        work += (size * size * size - border * border * border) / 3
        cells += cython.cast(Long, size * (size + 8))
    edges = len(fronts.edges)
    seconds = work * _STEP_SECONDS + edges * _EDGE_SECONDS
    return Price(fronts.width, int(work), seconds, 8 * cells + 100 * edges)


def job_seconds(fronts: Fronts, price: Price, job: Job) -> float:
    one_pass = price.seconds + _CALL_SECONDS
    if job.kind == "edits":  # an edit joins its front's ancestors again
        redo = _steps(fronts) * _STEP_SECONDS + _REDO_SECONDS
        below = fronts.edge_start[1:] - fronts.edge_start[fronts.first]
        return 2 * one_pass + job.count * float(redo @ below) / max(len(fronts.edges), 1)
    passes = {"solve": _SOLVE_PASSES, "what_if": _WHAT_IF_PASSES, "scenarios": job.count}
    return one_pass * passes[job.kind]


def worst_price(fronts: Fronts, plain: Price, budget: int) -> Price:
    """Typings are kept for each winding and number of failures, beside one whole matrix."""
    sums, kept = (budget + 1) * (budget + 2) // 2, fronts.kept.astype(np.int64)
    cells = int((kept * (kept + 16)).sum()) + int(np.diff(fronts.slot_start).max(initial=0)) ** 2
    seconds = (plain.seconds + _CALL_SECONDS) * sums
    return Price(plain.width, plain.work * sums, seconds, 8 * 3 * (budget + 1) * cells)


def ks_seconds(layers: Layers, plane: Plane) -> float:
    """A guess that needs no tree: KS eliminates a face among some multiple of its depth."""
    depth: IntsIn = layers.depth
    steps: cython.double = 0
    f: Int
    for f in range(plane.faces):
        steps += 24.0 * depth[f] * depth[f]
    return steps * _STEP_SECONDS


def layers_enough(plane: Plane, method: str) -> int | None:
    """Above this k, a better outer face is sought; None for never.

    That at best halves k, and on a large graph costs about as much as dissecting it.
    """
    if method == "ks":
        return 0 if plane.n <= 20_000 else 20
    return 0 if method == "auto" and plane.n <= 1_000 else None


def prefers_dissection(layers: Layers, plane: Plane) -> bool:
    """Whether it is clearly cheaper, planning included."""
    return layers.k > 16 and ks_seconds(layers, plane) > 1e-3 + plane.m * _CUT_SECONDS


def subtrees(fronts: Fronts, price: Price) -> list[tuple[int, int]]:
    """Separate ranges of fronts, costliest first, that can be joined at the same time.

    Empty if there is too little to gain. The fronts above them are left to the caller.
    """
    if price.seconds < _SHARED_SECONDS or (shares := threads.cores()) < 2:
        return []
    seconds = _steps(fronts) * _STEP_SECONDS + np.diff(fronts.edge_start) * _EDGE_SECONDS
    before, total = np.concatenate([[0], np.cumsum(seconds)]), price.seconds
    below = before[1:] - before[fronts.first]

    def saving(tops: Array) -> float:
        whole = below[tops].sum()
        return float(whole - max(whole / shares, below[tops].max(initial=0)))

    # Small subtrees even out well, but of two long chains they leave the upper parts to one core.
    least, limits = total / (64 * shares), (total * 0.5 / shares, total * 0.55, total * 0.8)
    tops = max((fronts.subtrees(below, least, most) for most in limits), key=saving)
    if len(tops) < 2:
        return []
    return [(int(fronts.first[f]), int(f) + 1) for f in tops[np.argsort(-below[tops])]]
