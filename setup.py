"""Compile each module that has a .pxd beside it; without a C compiler they run as Python.

TAXCORD_BOUNDS_CHECKS=1 compiles with array bounds checks.
"""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# Cython's support for arrays, compiled once and not into every module, which takes far longer.
SHARED = "taxcord.model._cython"


def extensions() -> list[Extension]:
    checked = os.environ.get("TAXCORD_BOUNDS_CHECKS") == "1"
    # Fused multiply-adds would let the choice among equal cuts vary with the processor.
    flags = [] if os.name == "nt" else ["-O2", "-g0", "-ffp-contract=off"]
    sources = {
        ".".join(declarations.with_suffix("").parts[1:]): [str(declarations.with_suffix(".py"))]
        for declarations in sorted(Path("src").rglob("*.pxd"))
    }
    compiled: list[Extension] = cythonize(
        [
            Extension(name, files, extra_compile_args=flags)
            for name, files in {SHARED: [], **sources}.items()
        ],
        shared_utility_qualified_name=SHARED,
        quiet=True,
        build_dir="build/checked" if checked else "build/cython",
        include_path=["src"],
        compiler_directives={
            "language_level": 3,
            "annotation_typing": False,
            "infer_types": True,
            "boundscheck": checked,
            "initializedcheck": checked,
            "wraparound": False,
            "cdivision": True,
            "binding": False,
            "auto_pickle": False,
        },
    )
    for module in compiled:
        module.optional = True
    return compiled


setup(ext_modules=extensions(), options={"build_ext": {"parallel": os.cpu_count()}})
