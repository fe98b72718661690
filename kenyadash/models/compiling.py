"""How the kernels are compiled, and what lets them use the processor's widest vectors."""

from typing import Any

import numpy as np
from numba import njit, types
from numba.extending import intrinsic

_LINE_BYTES = 64

_OPTIONS: dict[str, Any] = {"cache": True, "nogil": True, "fastmath": True, "error_model": "numpy"}
compiled = njit(**_OPTIONS)
inlined = njit(**_OPTIONS, inline="always")
# For functions that allocate nothing. Counting references to their arrays costs up to a tenth.
borrowing = njit(**_OPTIONS | {"_nrt": False})


def _widest_vectors(_typing: Any) -> Any:
    """For the compiled function that calls it. LLVM otherwise uses only half of 512 bits."""

    def mark(context: Any, builder: Any, *_: Any) -> Any:
        # llvmlite's own `add` knows only the attributes that have no value.
        set.add(builder.function.attributes, '"prefer-vector-width"="512"')
        # Vectors that do not fit in registers wait on the stack, and must not straddle lines there.
        builder.function.attributes.alignstack = _LINE_BYTES
        return context.get_dummy_value()

    return types.none(), mark


use_widest_vectors: Any = intrinsic(_widest_vectors)


@inlined
def aligned_zeros(size: int) -> np.ndarray:
    """Starts at a cache line. A vector that straddles two lines costs a third more time."""
    spare = np.zeros(size + _LINE_BYTES // 8)
    first = -np.int64(spare.ctypes.data) % _LINE_BYTES // 8
    return spare[first : first + size]
