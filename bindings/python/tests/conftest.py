import numpy as np
import pytest


@pytest.fixture
def planted():
    """80 samples of 60 variables, in which 0–9 and 10–19 are two groups and the rest is noise."""
    random = np.random.default_rng(0)
    data = random.standard_normal((80, 60))
    data[:, :10] += 4 * random.standard_normal((80, 1))
    data[:, 10:20] += 2 * random.standard_normal((80, 1))
    return data
