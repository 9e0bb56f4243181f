"""Settings shared by the tests and by the notebooks that nbval runs."""

import os

from hypothesis import settings

# The tests run two at a time, and BLAS threads would only fight over the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
