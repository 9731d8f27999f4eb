"""From links and the user's options to who copies whom, and at what rate."""

import math
from collections import defaultdict

from nested_resetting.errors import InputError, shown, suggestion
from nested_resetting.model.edges import SOURCE, Edge, reached_from_source
from nested_resetting.reading.links import Links, Options, counted
from nested_resetting.validation import positive

Rates = dict[tuple[str, str], float]


def copying_edges(name: str, links: Links, options: Options) -> tuple[list[Edge], list[str]]:
    """The edges, and where each first stands. What was done to them is added to the notes."""
    listeners = _listeners(name, links, options)
    rates, origins = _merged(links, options, _direction(name, links, options))
    for node, rate in listeners.items():
        rates[node, SOURCE] = rates.get((node, SOURCE), 0.0) + rate
    rates = _reachable(name, rates, origins, links, options)
    if options.normalise:
        totals: dict[str, float] = defaultdict(float)
        for (node, copies), rate in rates.items():
            totals[node] += rate * (copies != SOURCE)
        rates = {ends: r if ends[1] == SOURCE else r / totals[ends[0]] for ends, r in rates.items()}
    places = [links.where(origins[ends]) if ends in origins else name for ends in rates]
    return [(*ends, rate) for ends, rate in rates.items()], places


def _listeners(name: str, links: Links, options: Options) -> dict[str, float]:
    listeners = options.listeners(links)
    if not listeners and SOURCE not in links.nodes and not links.copying:
        raise InputError(
            f"{name}: nobody copies the source; name who does with hears_source, "
            f"for example {shown(next(iter(links.nodes), 'a'))}"
        )
    if listeners and SOURCE in links.nodes and not links.copying:
        raise InputError(
            f"{name}: the name 'source' is reserved; rename that node, or leave out hears_source "
            "if it is the source"
        )
    for node in listeners.keys() - (links.nodes.keys() - {SOURCE}):
        hint = suggestion(node, links.nodes) or f"; they are {shown(list(links.nodes))}"
        raise InputError(f"{name}: hears_source names {shown(node)}, which is not a node{hint}")
    return listeners


def _direction(name: str, links: Links, options: Options) -> str:
    if links.copying and options.direction == "influences":
        raise InputError(f"{name}: its header says who copies whom; leave out direction")
    if links.undirected and all(links.undirected):
        if options.direction not in (None, "both"):
            links.notes.append("The edges are undirected, so direction has no effect.")
    elif links.ends and not (options.direction or links.copying):
        a, b = map(shown, links.ends[links.undirected.index(False)])
        raise InputError(
            f"{name}: say what an edge from {a} to {b} means, with direction: 'influences' "
            f"({b} copies {a}), 'copies' ({a} copies {b}) or 'both'"
        )
    return options.direction or "copies"


def _merged(
    links: Links, options: Options, direction: str
) -> tuple[Rates, dict[tuple[str, str], int]]:
    rates: Rates = {}
    origins: dict[tuple[str, str], int] = {}
    loops: list[object] = []
    empty: list[object] = []
    repeats = []
    for k, ((a, b), weight) in enumerate(zip(links.ends, links.weights, strict=True)):
        both = (direction == "both" or links.undirected[k]) and a != b
        pairs = [(a, b), (b, a)] if both else [(b, a) if direction == "influences" else (a, b)]
        pairs = [pair for pair in pairs if pair[0] != SOURCE or not both]
        try:
            if options.strict or not 0 <= weight < math.inf:
                positive("rate", weight)
            if options.strict and pairs[0] in rates:
                raise InputError(f"the edge {a!r} copies {b!r} is repeated")
        except InputError as error:
            advice = "" if options.strict else "; weight names other values, or none"
            raise InputError(f"{links.where(k)}: {error}{advice}") from None
        if not options.strict and (a == b or not weight):
            (loops if a == b else empty).append(a if a == b else (a, b))
            continue
        if any(pair in rates for pair in pairs):
            repeats.append((a, b))
        for pair in pairs:
            rates[pair] = rates.get(pair, 0.0) + weight
            origins.setdefault(pair, k)
    for found, noun, fate in (
        (repeats, "repeated edge", "Added up"),
        (loops, "self-loop", "Left out"),
        (empty, "weightless edge", "Left out"),
    ):
        links.notes += [f"{fate}: {counted(found, noun)}."] if found else []
    if links.copying and any(links.undirected):
        links.notes.append(f"{sum(links.undirected):,} edges are undirected, and go both ways.")
    return rates, origins


def _reachable(
    name: str, rates: Rates, origins: dict[tuple[str, str], int], links: Links, options: Options
) -> Rates:
    reached = reached_from_source(rates)
    lost = [node for node in links.nodes if node not in reached]
    if lost and options.drop_unreachable:
        links.notes.append(
            f"Left out, since the source does not reach them: {counted(lost, 'node')}."
        )
        return {ends: rate for ends, rate in rates.items() if reached.issuperset(ends)}
    if lost and not options.strict and not any(node == SOURCE for node, _ in rates):
        first = next((k for ends, k in origins.items() if lost[0] in ends), None)
        hint = suggestion(lost[-1], reached) if links.copying else ""
        raise InputError(
            f"{name if first is None else links.where(first)}: "
            f"{counted(lost, 'node')} cannot reach "
            f"the source{hint}, so there is no steady state; drop_unreachable leaves them out"
        )
    return rates
