"""A figure whose labels stay text, written completely or not at all."""

import io
import warnings
from functools import cache
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager

from flowtype._formats.text.output import FilePath, atomic_write, extension, printable
from flowtype._model.network import Network
from flowtype._model.numbers.formatting import as_label

INK, FAINT, RED, GREEN, BLUE = "#222222", "#c4c4c4", "#d62728", "#1a9641", "#2b6cb0"

_SETTINGS: Any = {"svg.fonttype": "none", "svg.hashsalt": "flowtype", "pdf.fonttype": 42}
_UNDATED: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_WIDE_FONTS = ("Noto Sans CJK JP", "Arial Unicode MS", "Microsoft YaHei", "WenQuanYi Zen Hei")


class Picture(Figure):
    """A figure that belongs to no window, so drawing needs no display and leaves pyplot alone."""

    def savefig(self, *arguments: Any, **settings: Any) -> None:
        with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
            super().savefig(*arguments, **settings)

    def written_to(self, file: FilePath | None) -> "Picture":
        if file is not None:
            kind = extension(file)
            with atomic_write(file) as stream:
                self.savefig(stream, format=kind, dpi=150, metadata=_UNDATED.get(kind))
        return self

    def _repr_png_(self) -> bytes:
        """The picture as a notebook shows it, even if pyplot has not been used."""
        self.savefig(stream := io.BytesIO(), format="png")
        return stream.getvalue()


@cache
def plain() -> dict[str, Any]:
    """Settings for a text that is no formula, whatever it holds and whatever the user's style."""
    installed = {font.name for font in fontManager.ttflist}
    family = ["DejaVu Sans", *(name for name in _WIDE_FONTS if name in installed), "sans-serif"]
    return {"parse_math": False, "usetex": False, "family": family}


def with_unit(amount: Any, network: Network) -> str:
    return f"{as_label(amount)} {label(network.unit)}" if network.unit else as_label(amount)


def label(name: object, most: int = 24) -> str:
    text = printable(name).translate({0xFFFE: "\ufffd", 0xFFFF: "\ufffd"})  # not allowed in XML
    return text if len(text) <= most else text[: most - 1] + "…"
