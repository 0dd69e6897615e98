"""The arrays that are not of floats."""

import numpy as np
from numpy.typing import NDArray

type Flags = NDArray[np.bool_]
type Indices = NDArray[np.intp]
