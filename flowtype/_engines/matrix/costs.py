"""What matrix typings cost, and how that work divides between cores.

The constants are rough, for one core with AVX-512. They only rank plans and apply the budget.
"""

import numpy as np

from flowtype._engines.protocol import Job, Price
from reassemble.internal import Array, Fronts, Layers, Plane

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
    size = np.diff(fronts.slot_start)
    work = float(_steps(fronts).sum())
    cells = int((size * (size + 8)).sum())
    return Price(
        width=int(fronts.kept.max(initial=0)),
        work=int(work),
        seconds=work * _STEP_SECONDS + len(fronts.edges) * _EDGE_SECONDS,
        memory=8 * cells + 100 * len(fronts.edges),
    )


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
    depth = layers.depth[: plane.faces].astype(np.float32)
    return 24 * float(np.square(depth).sum()) * _STEP_SECONDS


def worth_centring(layers: Layers, plane: Plane, method: str) -> bool:
    """Whether to look for a better outer face.

    That at best halves k, and on a large graph costs about as much as dissecting it.
    """
    if method == "ks":
        return plane.n <= 20_000 or layers.k > 20
    return method == "auto" and plane.n <= 1_000


def prefers_dissection(layers: Layers, plane: Plane) -> bool:
    """Whether it is clearly cheaper, planning included."""
    return layers.k > 16 and ks_seconds(layers, plane) > _dissection_seconds(plane)


def _dissection_seconds(plane: Plane) -> float:
    return 1e-3 + plane.m * _CUT_SECONDS


def subtrees(fronts: Fronts, shares: int) -> list[tuple[int, int]]:
    """Separate ranges of fronts, costliest first, that can be joined at the same time.

    Empty if there is too little to gain. The fronts above them are left to the caller.
    """
    seconds = _steps(fronts) * _STEP_SECONDS + np.diff(fronts.edge_start) * _EDGE_SECONDS
    before = np.concatenate([[0], np.cumsum(seconds)])
    total = before[-1]
    if shares < 2 or total < _SHARED_SECONDS:
        return []
    below = before[1:] - before[fronts.first]

    def largest_within(limit: float) -> Array:
        small = below <= limit
        topmost = small & ((fronts.parent < 0) | ~small[fronts.parent])
        return np.flatnonzero(topmost & (below > total / (64 * shares)))

    def saving(tops: Array) -> float:
        return float(
            below[tops].sum() - max(below[tops].sum() / shares, below[tops].max(initial=0))
        )

    # Small subtrees even out well, but of two long chains they leave the upper parts to one core.
    tops = max((largest_within(total * part) for part in (0.5 / shares, 0.55, 0.8)), key=saving)
    if len(tops) < 2:
        return []
    return [(int(fronts.first[f]), int(f) + 1) for f in tops[np.argsort(-below[tops])]]
