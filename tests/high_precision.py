"""The model's equations, solved the plain way with hundreds of digits. It shares no code."""

from itertools import combinations_with_replacement

import mpmath as mp

from nested_resetting import Normal, Point, Sites


def generator(network):
    """A = W - diag(R), the rates to the source, and D."""
    size = len(network.nodes)
    rates, to_source = mp.zeros(size), mp.zeros(size, 1)
    for node, copies, rate in network.edges:
        i = network.nodes.index(node)
        rates[i, i] -= rate
        if copies == "source":
            to_source[i] += rate
        else:
            rates[i, network.nodes.index(copies)] += rate
    return rates, to_source, [mp.mpf(network.diffusion[node]) for node in network.nodes]


def source_moment(source, order):
    if isinstance(source, Point):
        return mp.mpf(source.position) ** order
    if isinstance(source, Normal):
        mean, std = mp.mpf(source.mean), mp.mpf(source.std)
        even = range(0, order + 1, 2)
        return mp.fsum(
            mp.binomial(order, k) * mean ** (order - k) * std**k * mp.fac2(k - 1) for k in even
        )
    if isinstance(source, Sites):
        terms = (
            w * mp.mpf(x) ** order for x, w in zip(source.positions, source.weights, strict=True)
        )
        return mp.fsum(terms) / mp.fsum(source.weights)
    low, high = mp.mpf(source.low), mp.mpf(source.high)
    return (high ** (order + 1) - low ** (order + 1)) / (order + 1) / (high - low)


def moments(network, highest):
    """[order][node], about the origin."""
    rates, to_source, diffusion = generator(network)
    between, inverse = rates - mp.diag([rates[i, i] for i in range(rates.rows)]), (-rates) ** -1
    found, arriving = [mp.ones(rates.rows, 1)], []
    for order in range(1, highest + 1):
        arriving.append(between * found[-1] + to_source * source_moment(network.source, order - 1))
        gain = to_source * source_moment(network.source, order)
        if order > 1:
            gain += order * (order - 1) * mp.diag(diffusion) * found[-2]
        for k in range(2, order + 1, 2) if network.copy_noise else ():
            noise = mp.mpf(network.copy_noise) ** k * mp.fac2(k - 1)
            gain += mp.binomial(order, k) * noise * arriving[order - k]
        found.append(inverse * gain)
    return found


def covariances(network):
    """The equations for all pairs as one dense system."""
    (rates, _, _), (_, mean, square) = generator(network), moments(network, 2)
    size = rates.rows
    place = {pair: k for k, pair in enumerate(combinations_with_replacement(range(size), 2))}
    system, gain = mp.zeros(len(place)), mp.zeros(len(place), 1)
    for (i, k), row in place.items():
        if i == k:
            system[row, row], gain[row] = 1, square[i] - mean[i] ** 2
            continue
        for mover, other in ((i, k), (k, i)):
            for parent in range(size):
                system[row, place[min(parent, other), max(parent, other)]] += rates[mover, parent]
    c = system**-1 * gain
    return mp.matrix([[c[place[min(i, k), max(i, k)]] for k in range(size)] for i in range(size)])


def density(network, node, x):
    """As a sum over the modes exp(-k |x|). Equal rates are first split, by one part in 1e50."""
    rates, _, diffusion = generator(network)
    split = [-(1 + (i + 1) * mp.mpf("1e-50")) / d for i, d in enumerate(diffusion)]
    values, vectors = mp.eig(mp.diag(split) * rates)
    shares = vectors**-1 * mp.ones(rates.rows, 1)
    modes = (_mode(mp.sqrt(value), network.source, mp.mpf(x)) for value in values)
    return mp.re(mp.fsum(vectors[node, k] * shares[k] * mode for k, mode in enumerate(modes)))


def _mode(k, source, x):
    """(k/2) exp(-k |x|), convolved with the source."""
    if isinstance(source, Point):
        return k / 2 * mp.exp(-k * abs(x - source.position))
    if isinstance(source, Sites):
        sites = zip(source.positions, source.weights, strict=True)
        return mp.fsum(w * _mode(k, Point(site), x) for site, w in sites) / mp.fsum(source.weights)
    if isinstance(source, Normal):
        std, y = mp.mpf(source.std), x - source.mean
        return (
            k
            / 4
            * mp.fsum(
                mp.exp((k * std) ** 2 / 2 - k * side) * mp.erfc((k * std - side / std) / mp.sqrt(2))
                for side in (y, -y)
            )
        )
    near, far = sorted((abs(x - source.low), abs(x - source.high)))
    inside = source.low < x < source.high
    mass = (2 - mp.exp(-k * near) if inside else mp.exp(-k * near)) - mp.exp(-k * far)
    return mass / (2 * (mp.mpf(source.high) - source.low))
