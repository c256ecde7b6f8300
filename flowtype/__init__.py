"""Exact maximum flow by typings."""

import lazy_loader as _lazy_loader

__version__ = "0.3.0"

# The public names are in `__init__.pyi`. A short command cannot wait for them all to be imported.
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
