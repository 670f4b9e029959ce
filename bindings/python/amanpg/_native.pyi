from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

__version__: str

_Floats = NDArray[np.float64] | NDArray[np.float32]
_Indices = NDArray[np.int32] | NDArray[np.int64]
# Whether it is stored by rows, its shape, and its offsets, indices and values.
_Sparse = tuple[bool, tuple[int, int], _Indices, _Indices, _Floats]

def call(operation: str, data: _Floats | _Sparse, arguments: Mapping[str, tuple[str, object]]) -> dict[str, Any]: ...
