"""The process in its plainest form: every particle moves at every event. It shares no code."""

import numpy as np


def sample(edges, diffusion, draw_source, samples, interval, seed):
    """Edges are (copier, copied, rate), with None for the source. Returns [sample, particle]."""
    rng = np.random.default_rng(seed)
    x, now, rows = np.zeros(len(diffusion)), 0.0, []
    clocks = [rng.exponential(1 / rate) for _, _, rate in edges]
    while len(rows) < samples:
        next_sample, edge = (len(rows) + 1) * interval, int(np.argmin(clocks))
        then = min(next_sample, clocks[edge])
        x += np.sqrt(2 * np.asarray(diffusion) * (then - now)) * rng.standard_normal(len(x))
        now = then
        if now == next_sample:
            rows.append(x.copy())
        else:
            copier, copied, rate = edges[edge]
            x[copier] = draw_source(rng) if copied is None else x[copied]
            clocks[edge] += rng.exponential(1 / rate)
    return np.array(rows)
