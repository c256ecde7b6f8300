"""The examples in the README, the docs and the docstrings give what they show."""

import doctest
import os
import pkgutil
import re
import shutil
import subprocess
import sysconfig
from importlib import import_module
from pathlib import Path

import pytest

import flowtype
import reassemble

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)


def run_doctest(text, name, namespace):
    test = doctest.DocTestParser().get_doctest(text, namespace, name, name, 0)
    assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
    namespace.update(test.globs)


def run_commands(text):
    for command, shown in re.findall(
        r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE
    ):
        both = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
        output = subprocess.run(command, shell=True, check=False, **both).stdout
        assert doctest.OutputChecker().check_output(shown, output, FLAGS), f"$ {command}\n{output}"


def examples(page):
    text = page.read_text(encoding="utf-8")
    return re.findall(r"^```(pycon|console)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [*filter(examples, PAGES)], ids=lambda page: page.name)
def test_a_pages_examples(page):
    namespace = {}
    for kind, text in examples(page):
        if kind == "console":
            run_commands(text)
        else:
            run_doctest(text, page.name, namespace)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links(page):
    links = re.findall(r"\]\((?!\w+:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("package", [flowtype, reassemble], ids=lambda package: package.__name__)
def test_docstrings(package):
    runner = doctest.DocTestRunner(optionflags=FLAGS)
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        for test in doctest.DocTestFinder().find(import_module(module.name)):
            runner.run(test)
    assert runner.tries
    assert not runner.failures


def test_every_public_name_is_documented():
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    for package in (flowtype, reassemble):
        assert [name for name in package.__all__ if not re.search(rf"\b{name}\b", manual)] == []
        assert all(getattr(package, name).__doc__ for name in package.__all__)
