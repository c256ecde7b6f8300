"""Exact maximum flow by typings."""

from flowtype._components import Typing, Violation, principal_typing
from flowtype._formats.info import Info, info
from flowtype._formats.read import read
from flowtype._formats.readers.trees import read_reassembling
from flowtype._formats.scenarios import read_scenarios
from flowtype._formats.writers.gml import write
from flowtype._formats.writers.results import write_result
from flowtype._geometry.examples import generate
from flowtype._geometry.expansion import expand
from flowtype._model.errors import (
    CheckError,
    FlowtypeError,
    InfeasibleError,
    InputError,
    LimitError,
    UnboundedError,
)
from flowtype._model.failure import Failure
from flowtype._model.network import Network
from flowtype._plot import (
    plot_availability,
    plot_flow,
    plot_pairs,
    plot_reassembling,
    plot_scenarios,
    plot_upgrade,
    plot_what_if,
)
from flowtype._questions.availability.result import Availability, Cause
from flowtype._questions.flow.cut import Cut
from flowtype._questions.flow.result import Result
from flowtype._questions.flow.routes import Route
from flowtype._questions.live import Live
from flowtype._questions.losses import Losses
from flowtype._questions.networkx import flow_func
from flowtype._questions.pairs.result import Pairs
from flowtype._questions.plan import Plan, max_flow
from flowtype._questions.scenarios.blame import Blame
from flowtype._questions.scenarios.draws import RandomFailures
from flowtype._questions.scenarios.result import Scenarios
from flowtype._questions.scenarios.rows import ScenarioTable
from flowtype._questions.upgrade.result import Purchase, Upgrade
from flowtype._questions.what_if import WhatIf
from flowtype._questions.worst.result import Worst
from reassemble.internal import set_threads

__version__ = "0.2.0"

# Tracebacks name an error as users catch it.
for _error in (FlowtypeError, *FlowtypeError.__subclasses__()):
    _error.__module__ = __name__

__all__ = [
    "Availability",
    "Blame",
    "Cause",
    "CheckError",
    "Cut",
    "Failure",
    "FlowtypeError",
    "InfeasibleError",
    "Info",
    "InputError",
    "LimitError",
    "Live",
    "Losses",
    "Network",
    "Pairs",
    "Plan",
    "Purchase",
    "RandomFailures",
    "Result",
    "Route",
    "ScenarioTable",
    "Scenarios",
    "Typing",
    "UnboundedError",
    "Upgrade",
    "Violation",
    "WhatIf",
    "Worst",
    "expand",
    "flow_func",
    "generate",
    "info",
    "max_flow",
    "plot_availability",
    "plot_flow",
    "plot_pairs",
    "plot_reassembling",
    "plot_scenarios",
    "plot_upgrade",
    "plot_what_if",
    "principal_typing",
    "read",
    "read_reassembling",
    "read_scenarios",
    "set_threads",
    "write",
    "write_result",
]
