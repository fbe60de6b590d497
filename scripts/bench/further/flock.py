"""Move a flock of birds that steer by their neighbours, found through a grid of cells."""

import math
import random
import sys
from dataclasses import dataclass

SIZE, SIGHT, TOP_SPEED = 200.0, 20.0, 3.0


@dataclass(frozen=True)
class Vector:
    x: float = 0.0
    y: float = 0.0

    def __add__(self, other):
        return Vector(self.x + other.x, self.y + other.y)

    def __sub__(self, other):
        return Vector(self.x - other.x, self.y - other.y)

    def __mul__(self, factor):
        return Vector(self.x * factor, self.y * factor)

    def __abs__(self):
        return math.sqrt(self.x * self.x + self.y * self.y)

    def limited(self, most):
        length = abs(self)
        return self * (most / length) if length > most else self


class Bird:
    def __init__(self, position, velocity):
        self.position = position
        self.velocity = velocity

    @property
    def cell(self):
        return int(self.position.x // SIGHT), int(self.position.y // SIGHT)

    def steer(self, neighbours):
        if not neighbours:
            return self.velocity
        centre = heading = away = Vector()
        for bird in neighbours:
            centre += bird.position
            heading += bird.velocity
            offset = self.position - bird.position
            if abs(offset) < SIGHT / 4:
                away += offset
        share = 1 / len(neighbours)
        change = (centre * share - self.position) * 0.01 + (heading * share - self.velocity) * 0.1 + away * 0.05
        return (self.velocity + change).limited(TOP_SPEED)


class Flock:
    def __init__(self, birds):
        self.birds = birds

    def neighbours(self, bird, grid):
        column, row = bird.cell
        for dx in (-1, 0, 1):
            for dy in (-1, 0, 1):
                for candidate in grid.get((column + dx, row + dy), ()):
                    if candidate is not bird and abs(candidate.position - bird.position) < SIGHT:
                        yield candidate

    def advance(self):
        grid = {}
        for bird in self.birds:
            grid.setdefault(bird.cell, []).append(bird)
        velocities = [bird.steer(list(self.neighbours(bird, grid))) for bird in self.birds]
        for bird, velocity in zip(self.birds, velocities, strict=True):
            moved = bird.position + velocity
            bird.position, bird.velocity = Vector(moved.x % SIZE, moved.y % SIZE), velocity

    def alignment(self):
        total = sum((bird.velocity for bird in self.birds), Vector())
        return abs(total) / sum(abs(bird.velocity) for bird in self.birds)


def main(rounds):
    for _ in range(rounds):
        rng = random.Random(25)
        places = [Vector(rng.uniform(0, SIZE), rng.uniform(0, SIZE)) for _ in range(150)]
        flock = Flock([Bird(place, Vector(rng.uniform(-1, 1), rng.uniform(-1, 1))) for place in places])
        for _ in range(22):
            flock.advance()
    print(f"alignment {flock.alignment():.6f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1)
