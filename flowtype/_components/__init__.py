"""Typings as a design tool: type a component, connect components, check a replacement."""

from flowtype._components._principal import principal_typing
from flowtype._components._typing import Typing, Violation

__all__ = ["Typing", "Violation", "principal_typing"]
