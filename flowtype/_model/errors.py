"""Every error that the library raises on purpose."""

from collections.abc import Hashable, Sequence
from typing import Any


class FlowtypeError(Exception):
    """The base of all of flowtype's errors."""


class InputError(FlowtypeError, ValueError):
    """A file, array, name or option cannot be used as given."""


class LimitError(FlowtypeError):
    """The job is past a stated limit of size, precision, time or memory."""


class UnboundedError(FlowtypeError):
    """There is no maximum. `path` names the vertices of a route on which nothing limits flow."""

    def __init__(self, message: str, path: Sequence[Hashable] = ()) -> None:
        super().__init__(message)
        self.path = tuple(path)


class InfeasibleError(FlowtypeError):
    """No flow meets the lower bounds, or no upgrade meets the demand.

    `vertices` names a set into which more is forced than can leave it, or the reverse, and `cut`
    holds the positions of the edges that cross its border. For an upgrade, `vertices` has the
    demands behind that cut, and `failure` is the `Failure` of all that is down.
    """

    def __init__(
        self,
        message: str,
        vertices: Sequence[Hashable] = (),
        cut: Sequence[int] = (),
        failure: Any = None,
    ) -> None:
        super().__init__(message)
        self.vertices = tuple(vertices)
        self.cut = tuple(cut)
        self.failure = failure


class CheckError(FlowtypeError):
    """An answer failed its verification."""


# Tracebacks name an error as users catch it.
for _error in (FlowtypeError, *FlowtypeError.__subclasses__()):
    _error.__module__ = "flowtype"
