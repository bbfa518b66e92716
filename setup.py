"""Compile each module that has a .pxd beside it; without a C compiler they run as Python.

TAXCORD_BOUNDS_CHECKS=1 compiles with array bounds checks.
"""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup


def extensions() -> list[Extension]:
    checked = os.environ.get("TAXCORD_BOUNDS_CHECKS") == "1"
    modules = [
        Extension(
            ".".join(declarations.with_suffix("").parts[1:]),
            [str(declarations.with_suffix(".py"))],
            # Fused multiply-adds would let the choice among equal cuts vary with the processor.
            extra_compile_args=[] if os.name == "nt" else ["-O2", "-g0", "-ffp-contract=off"],
        )
        for declarations in sorted(Path("src").rglob("*.pxd"))
    ]
    compiled: list[Extension] = cythonize(
        modules,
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
        },
    )
    for module in compiled:
        module.optional = True
    return compiled


setup(ext_modules=extensions(), options={"build_ext": {"parallel": os.cpu_count()}})
