"""The genetic algorithm's steps: choose parents, cross and mutate, justify, and admit."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.search.activities.profiles import NEVER
from mcsopt.search.activities.serial import BACKWARD, FORWARD, Generator, generate
from mcsopt.search.random_state import below
from mcsopt.search.worker import STEPS_PER_CALL
from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import inline, tight_kernel

CHILD = -1
_MOST_SHIFTS = 2


class Population(NamedTuple):
    """A row for each member, and a last one for the child. Each has a list for both directions.

    `moments` tell members apart: each job's earliest end plus its latest start.
    """

    lists: IntArray
    clusters: IntArray
    moments: NDArray[np.float32]
    makespans: IntArray
    marks: IntArray


def empty_population(size: int, jobs: int) -> Population:
    return Population(
        np.zeros((size + 1, 2, jobs), np.int64),
        np.zeros((size + 1, jobs), np.int64),
        np.zeros((size + 1, jobs), np.float32),
        np.zeros(size + 1, np.int64),
        np.zeros(jobs, np.int64),
    )


@tight_kernel
def evolve(
    generator: Generator, population: Population, rng: IntArray, niche: float, record: int
) -> int:
    """Returns the number of offspring, at once if one beats the record."""
    offspring = 0
    while generator.steps[0] < STEPS_PER_CALL:
        direction = FORWARD if len(generator.fixed_jobs) else below(rng, 2)
        mother, father = _parent(population, rng), _parent(population, rng)
        one, other = below(rng, len(population.marks) + 1), below(rng, len(population.marks) + 1)
        if below(rng, 2):
            _cross(population, direction, mother, father, min(one, other), max(one, other))
        else:
            _graft(population, direction, mother, father, min(one, other), max(one, other))
        for _ in range(below(rng, _MOST_SHIFTS + 1)):
            _shift(generator, population, rng, direction)
        child = len(population.makespans) - 1
        justify(generator, population, child, direction, below(rng, 4) > 0, below(rng, 2) > 0)
        _admit(population, niche)
        offspring += 1
        if population.makespans[CHILD] < record:
            break
    return offspring


@tight_kernel
def justify(
    generator: Generator,
    population: Population,
    member: int,
    direction: int,
    roaming: bool,
    roaming_back: bool,
) -> None:
    """Schedule the member's list for one direction, then push every job to the other end.

    With fixed jobs only a forward schedule is a plan, so one comes first and one comes last.
    """
    lists, clusters = population.lists[member], population.clusters[member]
    moments, ends = population.moments[member], generator.ends
    if generate(generator, direction, lists, clusters, roaming) == NEVER:
        population.makespans[member] = NEVER
        return
    for job in range(len(ends)):
        moments[job] = ends[job]
    makespan = generate(generator, 1 - direction, lists, clusters, roaming_back)
    for job in range(len(ends)):
        lead = moments[job] - ends[job]
        moments[job] = makespan + (lead if direction == FORWARD else -lead)
    if len(generator.fixed_jobs):
        makespan = generate(generator, FORWARD, lists, clusters, False)
    population.makespans[member] = makespan


@inline
def _parent(population: Population, rng: IntArray) -> int:
    size = len(population.makespans) - 1
    one, other = below(rng, size), below(rng, size)
    return one if population.makespans[one] < population.makespans[other] else other


@inline
def _cross(
    population: Population, direction: int, mother: int, father: int, begin: int, end: int
) -> None:
    """The mother's list, but for a stretch that takes the father's next jobs in his order."""
    taken, filled = population.marks, 0
    for job in range(len(taken)):
        taken[job] = False
    for parent, until in ((mother, begin), (father, end), (mother, len(taken))):
        for job in population.lists[parent, direction]:
            if filled == until:
                break
            if not taken[job]:
                taken[job], population.lists[CHILD, direction, filled] = True, job
                population.clusters[CHILD, job] = population.clusters[parent, job]
                filled += 1


@inline
def _graft(
    population: Population, direction: int, mother: int, father: int, begin: int, end: int
) -> None:
    """A stretch of the father's list stays whole. The parts around it get the mother's order."""
    places, before, behind = population.marks, 0, end
    for place in range(len(places)):
        places[population.lists[father, direction, place]] = place
    for job in population.lists[mother, direction]:
        place, parent = places[job], mother
        if place < begin:
            place, before = before, before + 1
        elif place >= end:
            place, behind = behind, behind + 1
        else:
            parent = father
        population.lists[CHILD, direction, place] = job
        population.clusters[CHILD, job] = population.clusters[parent, job]


@inline
def _shift(generator: Generator, population: Population, rng: IntArray, direction: int) -> None:
    """Give a job any cluster, and move it along the list, but past none that it is linked to."""
    jobs, count = population.lists[CHILD, direction], len(population.marks)
    place, later = below(rng, count), below(rng, 2)
    job, move = jobs[place], 1 if later else -1
    links = generator.awaited[1 - direction if later else direction]
    population.clusters[CHILD, job] = below(rng, len(generator.profiles.steps))
    for _ in range(1 + below(rng, count // 2)):
        blocked = not 0 <= place + move < count
        for link in range(links.firsts[job], links.firsts[job + 1]):
            blocked = blocked or links.jobs[link] == jobs[place + move]
        if blocked:
            break
        jobs[place] = jobs[place + move]
        place += move
    jobs[place] = job


@inline
def _admit(population: Population, niche: float) -> None:
    """The child takes the place of the nearest member within `niche`, or else of the worst.

    It is turned away if that member, or any within `niche`, is better.
    """
    makespans, moments, replaced = population.makespans, population.moments, 0
    for member in range(len(makespans) - 1):
        replaced = member if makespans[member] > makespans[replaced] else replaced
    if makespans[CHILD] > makespans[replaced]:
        return
    nearest = niche
    for member in range(len(makespans) - 1):
        distance = 0.0
        for job in range(moments.shape[1]):
            distance += abs(moments[member, job] - moments[CHILD, job])
            if distance > niche:
                break
        if distance <= niche and makespans[member] < makespans[CHILD]:
            return
        if distance <= nearest:
            replaced, nearest = member, distance
    makespans[replaced] = makespans[CHILD]
    for job in range(moments.shape[1]):
        moments[replaced, job] = moments[CHILD, job]
        population.clusters[replaced, job] = population.clusters[CHILD, job]
        for direction in (FORWARD, BACKWARD):
            population.lists[replaced, direction, job] = population.lists[CHILD, direction, job]
