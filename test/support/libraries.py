"""What the oldest libraries that we support cannot do."""

import pytest
import scipy.optimize

needs_milp = pytest.mark.skipif(not hasattr(scipy.optimize, "milp"), reason="needs SciPy 1.9")
MILP = pytest.param("milp", marks=needs_milp)
