"""Moves one body along its orbit, with arrays of three numbers: most of the time goes to the calls themselves."""

import sys

import numpy as np


def orbit(steps: int) -> float:
    position, velocity = np.array([1.0, 0.0, 0.0]), np.array([0.0, 1.0, 0.1])
    highest = 0.0
    for _ in range(steps):
        distance = np.sqrt(position.dot(position))
        velocity -= position * (0.001 / distance**3)
        position = position + velocity * 0.001
        highest = max(highest, float(position[2]))
    return highest


print(f"{orbit(int(sys.argv[1])):.6f}")
