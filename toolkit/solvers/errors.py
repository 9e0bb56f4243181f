"""How an iteration gives up."""

from collections.abc import Sequence

import numpy as np

from toolkit.errors import SolverError


class NotConverged(SolverError):
    """The search gave up. A model can go on from `point`, or work out the reason there.

    `point` is the nearest to a solution that it came. A fixed-point iteration also leaves its
    `residuals`, one for each pass.
    """

    def __init__(self, message: str, point: np.ndarray, residuals: Sequence[float] = ()) -> None:
        super().__init__(message)
        self.point, self.residuals = point, list(residuals)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (str(self), self.point, self.residuals)
