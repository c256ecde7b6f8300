"""The slower property tests draw a quarter of their cases, unless FLOWTYPE_ALL_DRAWS is 1."""

import math
import os

SHARE = 1 if os.environ.get("FLOWTYPE_ALL_DRAWS") == "1" else 1 / 4


def seeds(count):
    return range(math.ceil(count * SHARE))
