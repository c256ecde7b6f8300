"""Run the benchmarks and print Markdown. A full run of all of them rewrites the docs page."""

import argparse
import os
import platform
import sys
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

SECTIONS = (
    "solving",
    "questions",
    "worst",
    "pairs",
    "components",
    "reassembling",
    "reading",
    "pictures",
    "startup",
)
PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"
MARK = "<!-- The rest of this page is written by `python -m benchmarks`. -->"
PACKAGES = ("numpy", "ortools", "scipy", "igraph", "PyMaxflow", "networkx")


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="NAME", help=", ".join(SECTIONS))
    parser.add_argument("--quick", action="store_true", help="small inputs; writes no file")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"there is no benchmark {min(unknown)}; choose from {', '.join(SECTIONS)}")
    lines = [_machine(), ""]
    print(*lines, sep="\n")
    for name in options.sections or SECTIONS:
        section = [*import_module(f"benchmarks.{name}").run(options.quick), ""]
        print(*section, sep="\n", flush=True)
        lines += section
    if not options.quick and not options.sections:
        preface = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
        PAGE.write_text("\n".join([preface + MARK, "", *lines]), encoding="utf-8")
        print(f"wrote {PAGE}", file=sys.stderr)


def _machine() -> str:
    processor, info = platform.processor(), Path("/proc/cpuinfo")
    for line in info.read_text().splitlines() if info.exists() else []:
        if line.startswith("model name"):
            processor = line.partition(":")[2].strip()
    packages = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    return (
        f"Measured on {os.cpu_count()} cores of {processor}, {platform.system()}, "
        f"Python {platform.python_version()}, with {packages}."
    )


if __name__ == "__main__":
    main()
