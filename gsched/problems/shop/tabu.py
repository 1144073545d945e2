"""Tabu search inside a small population with path relinking (after Ding et al., 2019)."""

import threading

import numpy as np
from pydantic import Field

from gsched.core.instance import Array
from gsched.core.run import Run
from gsched.problems.shop import paths
from gsched.problems.shop.heft import heft, list_schedule
from gsched.problems.shop.instance import Shop
from gsched.problems.shop.objective import ShopParameters
from gsched.problems.shop.setting import Setting, begin
from gsched.problems.shop.walk import K, Layout, Walker


class TabuParameters(ShopParameters):
    population: int = Field(8, ge=2, le=1000, description="number of solutions kept")
    patience: int = Field(2000, ge=1, description="moves without a gain after which a walk ends")


def search(instance: Shop, parameters: TabuParameters, run: Run) -> None:
    setting = begin(instance, parameters, run)
    setting.offer(heft(setting))
    population = Population(setting, parameters)
    run.on_every_core(population.evolve)


class Population:
    def __init__(self, setting: Setting, parameters: TabuParameters) -> None:
        self.setting = setting
        self.size, self.patience = int(K.get("pop", parameters.population)), int(K.get("pat", parameters.patience))
        self.members: list[Layout] = []
        self.lock = threading.Lock()
        self.started = 0
        self.spread = 0.0
        data = setting.data
        self.costs = data.times * (K.get("mix", 0.8) * setting.bounds.prices[data.machines] + 1 - K.get("mix", 0.8))
        self.log: list = []

    def evolve(self, core: int, until: float = 1.0) -> None:
        run = self.setting.run
        stream = run.stream(core)
        random = np.random.RandomState(stream.view(np.uint32))
        walker = Walker(self.setting, stream)
        while run.going(until):
            lam = K.get("lam", 0.3) * np.exp(K.get("sd", 1.0) * random.standard_normal())
            if len(self.members) < self.size:
                start = walker.layout_of(self.construct(random))
            else:
                first, second = random.choice(len(self.members), 2, replace=False)
                start = self.relink(self.members[first], self.members[second], random)
            child, moves = walker.walk(start, self.patience, run.allowance(2**62), lam * self.costs)
            run.count(max(moves, 1))
            self.log.append((lam, child.value, run.progress))
            with self.lock:
                self.admit(child)

    def construct(self, random: np.random.RandomState) -> Array:
        instance, data = self.setting.instance, self.setting.data
        times = instance.shortest_times * random.uniform(0.5, 1.5, data.operations)
        ranks = times + paths.tails(instance, data, times, with_delays=True)
        solution = list_schedule(self.setting, ranks, self.costs * K.get("c", 3) * np.exp(random.standard_normal()))
        self.setting.offer(solution)
        return solution

    def relink(self, first: Layout, second: Layout, random: np.random.RandomState) -> Layout:
        share = random.uniform(0.3, 0.7)
        keys = share * np.argsort(first.order) + (1 - share) * np.argsort(second.order)
        options = np.where(random.random_sample(len(keys)) < share, first.options, second.options)
        return Layout(2**62, options, np.argsort(keys, kind="stable").astype(np.uint32))

    def distance(self, first: Layout, second: Layout) -> float:
        machines = self.setting.data.machines
        a = first.order[np.argsort(machines[first.options][first.order], kind="stable")]
        b = second.order[np.argsort(machines[second.options][second.order], kind="stable")]
        na, nb = np.empty_like(a), np.empty_like(b)
        na[a] = np.roll(a, -1)
        nb[b] = np.roll(b, -1)
        return float(np.count_nonzero((na != nb) | (first.options != second.options)))

    def admit(self, child: Layout) -> None:
        members = self.members
        distances = [self.distance(child, member) for member in members]
        if len(members) < self.size:
            self.spread = float(np.mean(distances)) if distances else 0.0
            members.append(child)
            return
        radius = max(1.0, K.get("rad", 0.5) * self.spread * (1 - self.setting.run.progress))
        near = [index for index, distance in enumerate(distances) if distance < radius]
        if near:
            if child.value <= min(members[index].value for index in near):
                members[min(near, key=lambda index: distances[index])] = child
            return
        worst = max(range(len(members)), key=lambda index: members[index].value)
        if child.value <= members[worst].value:
            members[worst] = child
