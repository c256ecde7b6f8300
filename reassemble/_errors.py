"""Every error that the package raises on purpose."""


class ReassembleError(ValueError):
    """A graph, tree or argument cannot be used as given."""


class NotPlanarError(ReassembleError):
    """The call needs a planar graph."""


class BudgetError(ReassembleError):
    """An exact search would pass its limit of steps or memory."""
