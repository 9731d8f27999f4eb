"""Linear equations of a walk that follows the edges until it is absorbed."""

import numpy as np

from nested_resetting.validation import Floats


def absorbed_totals(rates: Floats, leak: Floats, gain: Floats) -> Floats:
    """Solve (leak_i + sum_k W_ik) x_i - sum_k W_ik x_k = gain_i.

    Gaussian elimination in the manner of Grassmann, Taksar and Heyman: each pivot is summed
    from its row. With no negative input nothing is ever subtracted, so every x_i keeps its
    digits however widely the rates differ. The answer is infinite if a negative leak wins.
    """
    rates, leak, x = rates.copy(), leak.copy(), gain.astype(np.float64)
    size = len(leak)
    pivots = np.empty(size)
    for k in range(size):
        onward = k + 1 + np.flatnonzero(rates[k, k + 1 :])
        pivots[k] = leak[k] + rates[k, onward].sum()
        if pivots[k] <= 0:
            return np.full(size, np.inf)
        rows = k + 1 + np.flatnonzero(rates[k + 1 :, k])
        share = rates[rows, k] / pivots[k]
        rates[np.ix_(rows, onward)] += np.outer(share, rates[k, onward])
        leak[rows] += share * leak[k]
        x[rows] += share * x[k]
    for k in reversed(range(size)):
        x[k] = (x[k] + (rates[k, k + 1 :] * x[k + 1 :]).sum()) / pivots[k]
    return x
