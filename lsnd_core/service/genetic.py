"""The algorithm of Lan, Tao and Wu (2023), section 5. docs/paper.md lists what they leave open.

A genetic algorithm scores routes with one class at its design speed. Every route that scores at least as
well as today's goes into a library, and each route in the library is then optimised in full.

With N ports a chromosome has 2N genes. Stops from N up are virtual ports, which allow a second call and
mirror the real ones. The gene at position 0 names the first stop, and the gene at position p the stop that
follows p. The paper counts both from 1.
"""

import math
import random
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from lsnd_core.model.design import Design, Rotation, canonical
from lsnd_core.model.problem import Problem, SpeedRule
from lsnd_core.service.engine import Engine
from lsnd_core.service.evaluate import best_today, evaluate, priced
from lsnd_core.service.solve import price_legal_rotations
from lsnd_core.service.ties import preferred
from lsnd_core.solution import Solution, Status

POPULATION = 100
CROSSOVER = 0.8
MUTATION = 0.02
GENERATIONS = 200
_REFERENCE_RANK, _PAPER_CLASSES = 6, 10

Chromosome = Sequence[int]


def solve_genetic(problem: Problem, *, seed: int, stop: Callable[[], bool] = lambda: False) -> Solution:
    """The best plan for any route in the library. The same seed gives it again, unless `stop` cuts in."""
    if problem.keep_rotation:
        return evaluate(problem, Design(problem.today[0].rotation))
    scorer, rng = Scorer(problem), random.Random(seed)
    today = [design.rotation for design in problem.today[:1]]
    record = max(scorer.scores(today), default=-math.inf)
    population = [_founder(problem, rng) for _ in range(POPULATION)]
    population[: len(today)] = [encode(rotation, len(problem.ports), rng) for rotation in today]
    moves = 0
    for generation in range(GENERATIONS + 1):
        scores = scorer.scores([decode(chromosome) for chromosome in population])
        moves += POPULATION
        if generation == GENERATIONS or stop():
            break
        population = _next_generation(population, scores, rng)

    library = today + [rotation for rotation, score in scorer.known.items() if score >= record]
    engine = Engine(problem)
    winner = preferred(problem, engine, price_legal_rotations(problem, engine, library))
    return Solution(
        Status.FEASIBLE if winner else Status.INFEASIBLE,
        "stopped" if stop() else "generations",
        winner and priced(problem, engine, winner),
        best_today(problem, engine),
        error=None if winner else "no rotation was found that the ships allowed can sail",
        moves=moves,
        pricings=scorer.engine.pricings + engine.pricings,
    )


def reference_class(problem: Problem) -> int:
    """The paper's is the sixth smallest of its ten; this is as far up the usable classes."""
    numbers = sorted(range(len(problem.vessels)), key=lambda number: problem.vessels[number].capacity_teu)
    usable = [number for number in numbers if problem.vessels[number].available != 0] or numbers
    return usable[(len(usable) * _REFERENCE_RANK - 1) // _PAPER_CLASSES]


class Scorer:
    """A route's profit with as many ships of the reference class, at design speed, as it needs."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.known: dict[Rotation, float] = {}
        vessel = problem.vessels[reference_class(problem)]
        speed_kn = vessel.design_speed_kn
        self._reference = replace(
            problem,
            vessels=(replace(vessel, available=None, min_speed_kn=speed_kn, max_speed_kn=speed_kn),),
            parameters=replace(problem.parameters, max_ships=None),
            speed_rule=SpeedRule.DESIGN,
        )
        self.engine = Engine(self._reference)
        limited = problem.parameters.max_ships or all(v.available is not None for v in problem.vessels)
        empty = problem.lots._replace(teu=0 * problem.lots.teu)
        self._sailable = Engine(replace(problem, lots=empty)) if limited else None

    def scores(self, rotations: Iterable[Rotation]) -> list[float]:
        """−∞ for a route that has under two calls, misses a must_call port, or that no fleet can sail."""
        cycles = [canonical(rotation) if rotation else () for rotation in rotations]
        allowed = (r for r in dict.fromkeys(cycles) if len(r) > 1 and self._problem.must_call.issubset(r))
        new = [rotation for rotation in allowed if rotation not in self.known]
        if self._sailable is not None:
            new = [candidate.rotation for candidate in self._sailable.price_rotations(new)]
        self.known |= {each.rotation: each.profit_usd for each in self.engine.price_rotations(new)}
        return [self.known.get(rotation, -math.inf) for rotation in cycles]


def twin(stop: int, ports: int) -> int:
    """A port's virtual port, or the reverse."""
    return 2 * ports - 1 - stop


def useful_positions(chromosome: Chromosome) -> list[int]:
    """The route's stops, which are also the positions of the genes that lead on from them.

    It ends at a gene that names a stop already made, or the twin of the first stop or of the latest.
    """
    ports, stops = len(chromosome) // 2, [chromosome[0]]
    while (stop := chromosome[stops[-1]]) not in stops and twin(stop, ports) not in (stops[0], stops[-1]):
        stops.append(stop)
    return stops


def decode(chromosome: Chromosome) -> Rotation:
    return tuple(min(stop, twin(stop, len(chromosome) // 2)) for stop in useful_positions(chromosome))


def encode(rotation: Rotation, ports: int, rng: random.Random) -> list[int]:
    """A chromosome for the rotation, as far as the coding can express it; its other genes are random."""
    first = min(range(len(rotation)), key=lambda call: rotation.count(rotation[call]))
    stops: list[int] = []
    for port in rotation[first:] + rotation[:first]:
        stops.append(twin(port, ports) if port in stops or port == 0 else port)
    chromosome = _random_chromosome(ports, rng)
    for stop, following in zip([0, *stops], [*stops, stops[0]], strict=True):
        chromosome[stop] = following
    return chromosome


def cross(one: Chromosome, other: Chromosome, rng: random.Random) -> list[int]:
    """Where either parent has a useful gene the child takes one of their two; elsewhere, a random gene."""
    child = _random_chromosome(len(one) // 2, rng)
    for position in sorted({0, *useful_positions(one), *useful_positions(other)}):
        child[position] = rng.choice((one, other))[position]
    return child


def _next_generation(population: list[list[int]], scores: list[float], rng: random.Random) -> list[list[int]]:
    """The fittest is kept as it is. Each other child's parents are the winners of two-way tournaments."""

    def parent() -> list[int]:
        return population[max(rng.choices(range(POPULATION), k=2), key=scores.__getitem__)]

    children = [population[scores.index(max(scores))]]
    while len(children) < POPULATION:
        child = cross(parent(), parent(), rng) if rng.random() < CROSSOVER else parent()
        children.append([rng.randrange(len(child)) if rng.random() < MUTATION else g for g in child])
    return children


def _founder(problem: Problem, rng: random.Random) -> list[int]:
    """A random chromosome, with any must_call ports that its route lacks put in at random."""
    chromosome = _random_chromosome(len(problem.ports), rng)
    route = list(decode(chromosome))
    missing = sorted(problem.must_call.difference(route))
    for port in missing:
        route.insert(rng.randint(0, len(route)), port)
    return encode(tuple(route), len(problem.ports), rng) if missing else chromosome


def _random_chromosome(ports: int, rng: random.Random) -> list[int]:
    return rng.choices(range(2 * ports), k=2 * ports)
