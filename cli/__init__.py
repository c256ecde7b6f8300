"""The `flowtype` command. Each module in `commands` registers its own as it is imported."""

import gc
import os
import sys
from importlib import import_module

from .exhaustion import EXHAUSTED, is_exhaustion

# Solving needs no BLAS, which would start a thread for each core and end the process if it cannot.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# In the order of the help page. Only the module of the command that is run need be imported.
_MODULES = (
    *("info", "maxflow", "whatif", "worst", "upgrade", "scenarios", "availability", "pairs"),
    *("typing", "reassembling", "generate"),
)

gc.disable()  # loading makes no garbage
try:
    from .app import main

    for _name in [name for name in sys.argv[1:2] if name in _MODULES] or _MODULES:
        import_module(f"{__name__}.commands.{_name}")
except KeyboardInterrupt:  # loading is most of a short run
    raise SystemExit(130) from None
except Exception as error:
    if not is_exhaustion(error):
        raise
    print(f"error: {EXHAUSTED}", file=sys.stderr)
    raise SystemExit(2) from None
finally:
    gc.enable()

__all__ = ["main"]
