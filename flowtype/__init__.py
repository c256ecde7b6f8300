"""Exact maximum flow by typings."""

from flowtype._components import Typing, Violation, principal_typing
from flowtype._cubic import expand
from flowtype._errors import (
    CheckError,
    FlowtypeError,
    InfeasibleError,
    InputError,
    LimitError,
    UnboundedError,
)
from flowtype._formats._read import read
from flowtype._formats._write import write
from flowtype._live import Live
from flowtype._network import Network
from flowtype._networkx import flow_func
from flowtype._plan import Plan, max_flow
from flowtype._plot import plot_flow, plot_reassembling, plot_scenarios, plot_what_if
from flowtype._result import Result
from flowtype._what_if import WhatIf

__all__ = [
    "CheckError",
    "FlowtypeError",
    "InfeasibleError",
    "InputError",
    "LimitError",
    "Live",
    "Network",
    "Plan",
    "Result",
    "Typing",
    "UnboundedError",
    "Violation",
    "WhatIf",
    "expand",
    "flow_func",
    "max_flow",
    "plot_flow",
    "plot_reassembling",
    "plot_scenarios",
    "plot_what_if",
    "principal_typing",
    "read",
    "write",
]
