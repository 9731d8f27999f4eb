"""The mutual information between a particle and its source draw.

This result is not in the paper; docs/outlook.md derives it.
"""

from __future__ import annotations

import numpy as np

from nested_resetting.exact.coverage import covered
from nested_resetting.exact.densities.entropies import entropy
from nested_resetting.exact.densities.mixture import Mixture
from nested_resetting.model import Model, Nodes
from nested_resetting.model.sources import Form
from nested_resetting.validation import Values, float_if_scalar

_NODES_AT_ONCE = 500


def information(model: Model, n: Nodes) -> Values:
    """The mutual information, in nats, between x_n and the source draw that it descends from.

    x_n is that draw plus an independent displacement with the density K_n. So I_n = h(P_0 * K_n) -
    h(K_n), where h is the differential entropy and * is a convolution.

    Args:
        model: A `Chain` or a `Network`. With a point source, the information is 0.
        n: A particle's number, counted from 1, or a node's name; or an array of them.

    >>> from nested_resetting import Chain, Normal
    >>> from nested_resetting.exact import information
    >>> round(information(Chain(1, source=Normal(0, 1)), 1), 7)
    0.2588484
    """
    covered(model, "mutual information")
    indices = model.indices(n)
    if not model.source.variance or not indices.size:
        return float_if_scalar(np.zeros(indices.shape))
    form = model.source.form_for("mutual information")
    distinct, places = np.unique(indices, return_inverse=True)
    values = []
    for part in np.array_split(distinct, 1 + len(distinct) // _NODES_AT_ONCE):
        mixture = Mixture.of_nodes(model, part)
        values.append(entropy(mixture, form) - entropy(mixture, Form.about(0.0)))
    return float_if_scalar(np.maximum(np.concatenate(values), 0)[places].reshape(indices.shape))
