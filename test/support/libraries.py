"""What the oldest libraries that we support cannot do."""

import PIL
import pytest
import scipy.optimize

needs_milp = pytest.mark.skipif(not hasattr(scipy.optimize, "milp"), reason="needs SciPy 1.9")
MILP = pytest.param("milp", marks=needs_milp)
needs_plain_pgm = pytest.mark.skipif(
    tuple(map(int, PIL.__version__.split(".")[:2])) < (9, 2), reason="needs Pillow 9.2"
)
