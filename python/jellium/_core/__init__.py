"""The C++ kernels, at the widest instruction level that this processor runs.

The environment variable JELLIUM_SIMD forces a level.
"""

import importlib.util
import os

_cpu = importlib.import_module(".cpu", __name__)

LEVELS: tuple[str, ...] = tuple(_cpu.levels.split())
LEVEL: str = os.environ.get("JELLIUM_SIMD") or LEVELS[-1]

# Only test builds have the emulation of AVX-512, which runs anywhere.
_emulating = LEVEL == "emulated" and importlib.util.find_spec(".emulated", __name__) is not None
if LEVEL not in LEVELS and not _emulating:
    raise ImportError(
        f"JELLIUM_SIMD={LEVEL} is not available: this processor runs {', '.join(LEVELS)}"
    )

globals().update(
    (name, value)
    for name, value in vars(importlib.import_module(f".{LEVEL}.kernels", __name__)).items()
    if not name.startswith("_")
)
