"""Run the benchmarks and print Markdown. A full-size section rewrites its part of the docs."""

import argparse
import platform
import re
import subprocess
import sysconfig
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from benchmarks.timing import HEADLINES, table
from reassemble.internal import threads

SECTIONS = (
    "solving",
    "designing",
    "editing",
    "rerouting",
    "questions",
    "risk",
    "worst",
    "upgrading",
    "availability",
    "pairs",
    "chains",
    "choosing",
    "components",
    "reassembling",
    "reading",
    "pictures",
    "startup",
)
PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"
README = Path(__file__).parents[1] / "README.md"
PACKAGES = ("numpy", "ortools", "thinhpf", "scipy", "igraph", "PyMaxflow", "networkx")


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="NAME", help=", ".join(SECTIONS))
    parser.add_argument("--quick", action="store_true", help="small inputs; writes no file")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"there is no benchmark {min(unknown)}; choose from {', '.join(SECTIONS)}")
    print(machine := _machine(), end="\n\n")
    for name in options.sections or SECTIONS:
        HEADLINES.clear()
        text = "\n".join(import_module(f"benchmarks.{name}").run(options.quick)).strip()
        print(text, end="\n\n", flush=True)
        if not options.quick:
            _write_page({"machine": machine, name: text})
            _write_headlines(name)


def _write_page(new: dict[str, str]) -> None:
    """Each part follows a comment with its name."""
    preface, *rest = re.split(r"^<!-- (\w+) -->$", PAGE.read_text(encoding="utf-8"), flags=re.M)
    parts = dict(zip(rest[::2], rest[1::2], strict=True)) | new
    names = [name for name in ("machine", *SECTIONS) if name in parts]
    text = "\n".join(f"<!-- {name} -->\n\n{parts[name].strip()}\n" for name in names)
    PAGE.write_text(preface + text, encoding="utf-8")


def _write_headlines(section: str) -> None:
    """Each row of the README's table ends with a comment that names its section."""
    header = table(["Job", "Networks", "Over OR-Tools", "Value alone, over pseudoflow"], [])
    before, top, after = README.read_text(encoding="utf-8").partition("\n".join(header) + "\n")
    old, _, after = ("\n" + after).partition("\n\n")
    rows = {
        name: [row for row in old.splitlines() if f"<!-- {name} -->" in row] for name in SECTIONS
    }
    rows[section] = [f"| {' | '.join(cells)} <!-- {section} --> |" for cells in HEADLINES]
    text = "".join(f"{row}\n" for own in rows.values() for row in own)
    README.write_text(f"{before}{top}{text}\n{after}", encoding="utf-8")


def _machine() -> str:
    processor, info = platform.processor(), Path("/proc/cpuinfo")
    for line in info.read_text().splitlines() if info.exists() else []:
        if line.startswith("model name"):
            processor = line.partition(":")[2].strip()
    packages = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    return (
        f"Measured on {threads.cores()} cores of {processor}, {platform.system()}, "
        f"Python {platform.python_version()}, with {packages}. "
        f"The kernels were compiled by {_compiler()}."
    )


def _compiler() -> str:
    """Python's own, which a build uses unless it is told otherwise."""
    command = (sysconfig.get_config_var("CC") or "cc").split()[0]
    try:
        banner = subprocess.run([command, "--version"], capture_output=True, text=True).stdout
    except OSError:
        return "an unknown compiler"
    return re.sub(r" \(.*\)", "", banner.partition("\n")[0])


if __name__ == "__main__":
    main()
