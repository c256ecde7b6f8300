"""Compiles the kernels: every module of the two libraries that imports `cython`.

Set FLOWTYPE_BOUNDS_CHECKS=1 to build them with every array index checked.
"""

import os
import re
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

LIBRARIES = ["flowtype", "reassemble"]
CHECKED = os.environ.get("FLOWTYPE_BOUNDS_CHECKS") == "1"
GENERATED = Path("build", "checked" if CHECKED else "fast")
# Cython's array support is compiled once and shared, which shortens the build and the start-up.
RUNTIME = "reassemble._cython_runtime"
FLAGS = [] if os.name == "nt" else ["-O3", "-g0", "-fwrapv"]


def extension(name: str, source: Path) -> Extension:
    headers = [path.as_posix() for path in Path("flowtype").rglob("*.h")]
    return Extension(
        name,
        [source.as_posix()],
        include_dirs=["."],
        depends=headers,
        extra_compile_args=FLAGS,
        undef_macros=["NDEBUG"] if CHECKED else [],  # the headers check indices by `assert`
    )


kernels = [
    extension(".".join(path.with_suffix("").parts), path)
    for library in LIBRARIES
    for path in sorted(Path(library).rglob("*.py"))
    if re.search(r"^import cython$", path.read_text(encoding="utf-8"), re.MULTILINE)
]
GENERATED.mkdir(parents=True, exist_ok=True)

setup(
    packages=[
        *find_packages(include=[f"{name}*" for name in LIBRARIES]),
        "flowtype_cli",
        "flowtype_cli.commands",
    ],
    package_dir={"flowtype_cli": "cli"},
    package_data={name: ["py.typed"] for name in LIBRARIES} | {"": ["*.pyi", "*.html", "*.js"]},
    include_package_data=False,
    options={"build_ext": {"parallel": os.cpu_count()}},
    ext_modules=cythonize(
        [*kernels, extension(RUNTIME, GENERATED / "_cython_runtime.c")],
        build_dir=str(GENERATED),
        nthreads=os.cpu_count() if sys.platform == "linux" else 0,  # elsewhere, workers rerun this
        shared_utility_qualified_name=RUNTIME,
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    ),
)
