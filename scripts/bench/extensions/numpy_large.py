"""Smooths and sorts arrays of a million numbers."""

import sys

import numpy as np

grid = np.random.default_rng(1).random((1000, 1000))
for _ in range(int(sys.argv[1])):
    grid[1:-1, 1:-1] = (grid[:-2, 1:-1] + grid[2:, 1:-1] + grid[1:-1, :-2] + grid[1:-1, 2:]) / 4
    middle = np.sort(np.sqrt(grid), axis=None)[grid.size // 2]
print(f"{grid.mean():.6f} {middle:.6f}")
