"""The `flowtype` command. Each module registers its commands as it is imported."""

import os
import sys

from .exhaustion import EXHAUSTED, is_exhaustion

# Solving needs no BLAS, which would start a thread for each core and end the process if it cannot.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

try:
    from .commands import info, maxflow, whatif, worst, upgrade  # noqa: F401, I001 (in the order of the help page)
    from .commands import scenarios, availability, pairs, typing, reassembling, generate  # noqa: F401
    from .app import main
except KeyboardInterrupt:  # loading is most of a short run
    raise SystemExit(130) from None
except Exception as error:
    if not is_exhaustion(error):
        raise
    print(f"error: {EXHAUSTED}", file=sys.stderr)
    raise SystemExit(2) from None

__all__ = ["main"]
