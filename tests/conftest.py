import gc
import os
import sys
from functools import cache
from pathlib import Path

import pytest
import typer.testing

# Containers often turn the cache of bytecode off. Every command that a test starts would then
# compile its imports anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

# Or the runner would build every command anew for each of a thousand command lines.
typer.testing._get_command = cache(typer.main.get_command)


def pytest_collection_finish():
    gc.freeze()  # or each full collection would search all the imported libraries again
    gc.set_threshold(50_000)  # the referees make many small objects


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's files, which stay outside the project."""
    folder = os.environ.get("FLOWTYPE_CORPUS")
    if not folder:
        pytest.skip("FLOWTYPE_CORPUS is not set")
    return Path(folder)


@pytest.fixture(autouse=True)
def no_terminal_width(monkeypatch):
    monkeypatch.delenv("COLUMNS", raising=False)
