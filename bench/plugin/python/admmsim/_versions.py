"""What, besides its own files, decides a plug-in's numbers."""

from __future__ import annotations

import platform
import sys
import zlib

import numpy as np


def describe_versions() -> str:
    scipy = f", SciPy {sys.modules['scipy'].__version__}" if "scipy" in sys.modules else ""
    return f"Python {platform.python_version()}, NumPy {np.__version__} with kernels {_kernels()}{scipy}"


def _kernels() -> str:
    """A checksum of some results whose last bits vary with the BLAS and the processor."""
    x = np.arange(1, 2501) / 977
    a = (x * x % 1).reshape(50, 50)
    with np.errstate(all="ignore"):
        results = [np.exp(x), np.log(x), np.tanh(x), a @ a, a @ a[0], np.linalg.solve(a, a[0])]
    return f"{zlib.crc32(b''.join(result.tobytes() for result in results)):08x}"
