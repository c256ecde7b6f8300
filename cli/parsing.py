"""Parsing a command line without loading pydantic, where no value needs it.

Typer 0.29 has pydantic validate every value, and loading that takes a quarter of a short run.
A default needs no validation, and nor does a text that stays a text.
"""

from functools import partial
from typing import Any

from typer.core import TyperCommand, TyperGroup

_TEXTS = (str, str | None, list[str] | None)


class PlainCommand(TyperCommand):
    def get_params(self, ctx: Any) -> Any:
        return _spared(self, super().get_params(ctx))


class PlainGroup(TyperGroup):
    def get_params(self, ctx: Any) -> Any:
        return _spared(self, super().get_params(ctx))


def _spared(command: Any, parameters: list[Any]) -> list[Any]:
    for own in parameters:
        if hasattr(own, "get_runtime_param"):  # earlier versions validate by themselves
            is_text = command.callback.__annotations__.get(own.name) in _TEXTS
            own.process_value = partial(_processed, own, is_text)
    return parameters


def _processed(parameter: Any, is_text: bool, context: Any, value: Any) -> Any:
    is_plain = is_text or value is parameter.default
    if not is_plain or (parameter.required and not value):
        return type(parameter).process_value(parameter, context, value)
    if parameter.multiple or parameter.nargs == -1:
        value = value or ()
    return parameter.callback(context, parameter, value) if parameter.callback else value
