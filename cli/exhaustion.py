"""The ways in which running out of memory or threads shows itself."""

import errno

EXHAUSTED = "out of memory; try --threads 1, a larger machine or a smaller network"

# From starting a thread, and from loading a compiled library.
_SIGNS = (
    "can't start new thread",
    "can't allocate lock",
    "failed to map segment",
    "cannot map zero-fill pages",
    "cannot allocate memory",
    "bad_alloc",
)


def is_exhaustion(error: BaseException | None) -> bool:
    """Libraries wrap such errors in their own, so the causes count too."""
    while error is not None:
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            return True
        if isinstance(error, ImportError | RuntimeError | OSError) and any(
            sign in str(error).lower() for sign in _SIGNS
        ):
            return True
        error = error.__cause__ or error.__context__
    return False
