"""The examples in the README, the docs and the docstrings give what they show."""

import doctest
import os
import pkgutil
import re
import shutil
import subprocess
import sysconfig
from importlib import import_module
from itertools import pairwise
from pathlib import Path

import pytest
from promises import describe_commands, describe_library

import flowtype
import reassemble

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
DOWNLOADS = {"roads.md": "corpus/tntp/Anaheim_net.tntp"}  # what a page tells its reader to fetch
PACKAGED = ("power.md", "water.md")  # their files come with a field's own program
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
SHOW_STATUS = "echo $?"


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
    """Each command must succeed, unless `$ echo $?` follows it and shows another status."""
    steps = re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE)
    assert text.startswith("$ "), f"no command gives this output:\n{text}"
    for (command, shown), (following, status) in pairwise([*steps, ("", "")]):
        if command == SHOW_STATUS:
            continue
        both = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
        # Without pipefail, only the last command of a pipeline could fail.
        done = subprocess.run(["bash", "-o", "pipefail", "-c", command], check=False, **both)
        report = f"$ {command}\n{done.stdout}(exit status {done.returncode})"
        assert "Traceback (most recent call last)" not in done.stdout, report
        assert done.returncode == (int(status) if following == SHOW_STATUS else 0), report
        assert doctest.OutputChecker().check_output(shown, done.stdout, FLAGS), report


@pytest.mark.parametrize(
    "text",
    [
        "$ false\n",
        "$ false | cat\n...\n",
        "$ true\n$ echo $?\n1\n",
        "$ exit 2\n$ echo $?\n1\n",
        "$ python -c 1/0\n...\n$ echo $?\n1\n",
        "$ python -c 1/0 || true\n...\n",
        "$ echo one\ntwo\n",
        "flowtype --help\n",
    ],
)
def test_a_wrong_console_example_fails(text):
    with pytest.raises(AssertionError):
        run_commands(text)


def examples(page):
    text = page.read_text(encoding="utf-8")
    return re.findall(r"^```(pycon|console)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def case(page):
    return pytest.param(page, id=page.name, marks=[pytest.mark.referee] * (page.name in PACKAGED))


@pytest.mark.parametrize("page", [*map(case, filter(examples, PAGES))])
def test_a_pages_examples(page, request):
    if page.name in DOWNLOADS:
        shutil.copy(request.getfixturevalue("shared") / DOWNLOADS[page.name], ".")
    namespace = {}
    for kind, text in examples(page):
        if kind == "console":
            run_commands(text)
        else:
            run_doctest(text, page.name, namespace)


def leads_somewhere(page, link):
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    if not anchor or not target.exists():
        return target.exists()
    headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8").lower(), re.MULTILINE)
    return anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links(page):
    links = re.findall(r"\]\((?!\w+:)([^)]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not leads_somewhere(page, link)] == []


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


def undocumented(words):
    """Those that no page shows as code. In plain prose, a word such as `value` proves nothing."""
    pages = (page.read_text(encoding="utf-8") for page in PAGES)
    code = " ".join(span for page in pages for span in re.findall(r"(?s)```.*?```|`[^`]+`", page))
    return sorted(set(words) - set(re.findall(r"(?<![\w-])-{1,2}\w[\w-]*|\w+", code)))


def test_a_word_that_is_not_shown_as_code_is_noticed():
    assert undocumented(["--top", "--to", "newcomer", "cut"]) == ["--to", "newcomer"]


def test_every_public_member_is_documented():
    assert undocumented(name.rpartition(".")[2] for name in describe_library()) == []


def test_every_command_and_flag_is_documented():
    commands = describe_commands()
    assert undocumented(name.split()[-1] for name in commands) == []
    assert undocumented(flag for command in commands.values() for flag in command["flags"]) == []
