import gc
import os
from pathlib import Path

import pytest


def pytest_collection_finish():
    gc.freeze()  # or each full collection would search all the imported libraries again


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
