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


def at_times(
    edges, nodes, draws, times, *, start, hear, move, tick, land, noise, shared, first=None
):
    """Many realisations of any dynamics. Returns [draw, time, node, ...].

    Args:
        edges: Triples (node, copied, rate) by name, with "source" for the source.
        start(count, rng): The states at time 0.
        hear(node, count, rng): Fresh states from that node's source.
        move(node, states, dt, rng): The states of that node after the times dt.
        tick(rng, count): Intervals in units of their mean. `first` may draw the first ones.
        land(own, other, rng): The states after a reset.
    """
    rng, found = np.random.default_rng(0), []
    own = {node: [(other, rate) for n, other, rate in edges if n == node] for node in nodes}
    total = {node: sum(rate for _, rate in own[node]) for node in nodes}
    x, now, common = {node: start(draws, rng) for node in nodes}, np.zeros(draws), tick(rng, draws)
    due = {n: (common if shared else (first or tick)(rng, draws)) / total[n] for n in nodes}
    for time in times:
        while True:
            soonest = np.min(list(due.values()), axis=0)
            then = np.minimum(soonest, time)
            x, now = {node: move(node, x[node], then - now, rng) for node in nodes}, then
            if soonest.min() > time:
                break
            before, common = {node: x[node].copy() for node in nodes}, tick(rng, draws)
            for node in nodes:
                (rows,) = np.nonzero((soonest <= time) & (due[node] <= soonest * (1 + 1e-11)))
                if not len(rows):
                    continue
                choices = [
                    hear(node, len(rows), rng) if o == "source" else before[o][rows]
                    for o, _ in own[node]
                ]
                picks = rng.choice(
                    len(choices), len(rows), p=[r / total[node] for _, r in own[node]]
                )
                landed = land(before[node][rows], np.array(choices)[picks, range(len(rows))], rng)
                took_place = landed != before[node][rows]
                x[node][rows] = landed + noise * took_place * rng.standard_normal(landed.shape)
                due[node][rows] += (common[rows] if shared else tick(rng, len(rows))) / total[node]
        found.append(np.stack([x[node] for node in nodes], axis=1))
    return np.stack(found, axis=1)
