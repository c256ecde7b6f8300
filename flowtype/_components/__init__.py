"""Typings as a design tool: type a component, connect components, check a replacement."""

from flowtype._components.principal import principal_typing
from flowtype._components.typing import Typing, Violation

__all__ = ["Typing", "Violation", "principal_typing"]
