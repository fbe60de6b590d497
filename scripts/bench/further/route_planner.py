"""Plan deliveries on a road map with A*, a spanning tree and a tour that 2-opt improves."""

import heapq
import math
import random
import sys
from collections import defaultdict
from typing import NamedTuple


class Town(NamedTuple):
    name: str
    x: float
    y: float


def distance(a, b):
    return math.hypot(a.x - b.x, a.y - b.y)


class DisjointSets:
    def __init__(self, size):
        self.parent = list(range(size))
        self.rank = [0] * size

    def find(self, item):
        while self.parent[item] != item:
            self.parent[item] = self.parent[self.parent[item]]
            item = self.parent[item]
        return item

    def union(self, a, b):
        a, b = self.find(a), self.find(b)
        if a == b:
            return False
        if self.rank[a] < self.rank[b]:
            a, b = b, a
        self.parent[b] = a
        self.rank[a] += self.rank[a] == self.rank[b]
        return True


class RoadMap:
    def __init__(self, towns):
        self.towns = towns
        self.roads = defaultdict(dict)

    def connect(self, a, b, detour=1.0):
        self.roads[a][b] = self.roads[b][a] = distance(self.towns[a], self.towns[b]) * detour

    def spanning_length(self):
        edges = sorted((length, a, b) for a, roads in self.roads.items() for b, length in roads.items() if a < b)
        sets = DisjointSets(len(self.towns))
        return sum(length for length, a, b in edges if sets.union(a, b))

    def route(self, start, goal):
        target = self.towns[goal]
        frontier = [(0.0, start)]
        cost, previous = {start: 0.0}, {start: None}
        while frontier:
            _, here = heapq.heappop(frontier)
            if here == goal:
                path = []
                while here is not None:
                    path.append(here)
                    here = previous[here]
                return cost[goal], path[::-1]
            for there, length in self.roads[here].items():
                new_cost = cost[here] + length
                if there not in cost or new_cost < cost[there]:
                    cost[there], previous[there] = new_cost, here
                    heapq.heappush(frontier, (new_cost + distance(self.towns[there], target), there))
        return math.inf, []


def improve(tour, table):
    improved = True
    while improved:
        improved = False
        for i in range(1, len(tour) - 2):
            for j in range(i + 1, len(tour) - 1):
                a, b, c, d = tour[i - 1], tour[i], tour[j], tour[j + 1]
                if table[a][c] + table[b][d] < table[a][b] + table[c][d] - 1e-9:
                    tour[i : j + 1] = reversed(tour[i : j + 1])
                    improved = True
    return tour


def plan(road_map, stops):
    table = [[0.0] * len(stops) for _ in stops]
    for i, start in enumerate(stops):
        for j in range(i):
            table[i][j] = table[j][i] = road_map.route(start, stops[j])[0]
    tour, left = [0], set(range(1, len(stops)))
    while left:
        nearest = min(left, key=lambda stop: table[tour[-1]][stop])
        left.remove(nearest)
        tour.append(nearest)
    tour = improve([*tour, 0], table)
    return sum(table[a][b] for a, b in zip(tour, tour[1:], strict=False))


def main(rounds):
    rng, side = random.Random(21), 22
    towns = [Town(f"T{x}-{y}", x + rng.random(), y + rng.random()) for y in range(side) for x in range(side)]
    road_map = RoadMap(towns)
    for index in range(len(towns)):
        for step in (1, side, side + 1):
            if index + step < len(towns) and (step == side or (index + 1) % side):
                road_map.connect(index, index + step, 1 + rng.random() / 2)
    stops = rng.sample(range(len(towns)), 36)
    for _ in range(rounds):
        length, tree = plan(road_map, stops), road_map.spanning_length()
    print(f"tour {length:.2f}, tree {tree:.2f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1)
