"""Simulates heat spreading through a square metal plate from a hot spot, while its edges are held cool."""

import argparse
import math
import sys
from pathlib import Path

# Thermal diffusivity near room temperature, in mm²/s.
DIFFUSIVITY = {"aluminium": 97.0, "copper": 111.0, "iron": 23.0, "stainless": 4.2}
# The explicit method is stable while diffusivity × time step / spacing² is at most a quarter.
LARGEST_RATE = 0.2
SHADES = " .:-=+*#%@"
REPORTS = 5


class Plate:
    """The temperature of each cell above that of the edges, as a fraction of the hot spot's."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.cells = [[0.0] * size for _ in range(size)]
        self.spare = [[0.0] * size for _ in range(size)]
        self.spot = range(size // 4, size // 2)
        self.heat()

    def heat(self) -> None:
        for y in self.spot:
            for x in self.spot:
                self.cells[y][x] = 1.0

    def step(self, rate: float) -> None:
        for y in range(1, self.size - 1):
            above, row, below, new = self.cells[y - 1], self.cells[y], self.cells[y + 1], self.spare[y]
            for x in range(1, self.size - 1):
                new[x] = row[x] + rate * (above[x] + below[x] + row[x - 1] + row[x + 1] - 4.0 * row[x])
        self.cells, self.spare = self.spare, self.cells
        self.heat()

    def mean(self) -> float:
        return sum(map(sum, self.cells)) / self.size**2

    def picture(self) -> str:
        stride = math.ceil(self.size / 64)
        rows = [row[::stride] for row in self.cells[:: 2 * stride]]
        return "\n".join("|" + "".join(SHADES[round(cell * (len(SHADES) - 1))] for cell in row) + "|" for row in rows)

    def image(self) -> bytes:
        return b"P5 %d %d 255\n" % (self.size, self.size) + bytes(round(c * 255) for row in self.cells for c in row)


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="heat", description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    parser.add_argument("--metal", choices=DIFFUSIVITY, default="copper", help="what the plate is made of")
    parser.add_argument("--width", type=float, default=100.0, help="the plate's side, in mm")
    parser.add_argument("--seconds", type=float, default=4.0, help="how long to simulate")
    parser.add_argument("--spot", type=float, default=200.0, help="the hot spot's temperature, in °C")
    parser.add_argument("--edge", type=float, default=20.0, help="the edges' and the starting temperature, in °C")
    parser.add_argument("--size", type=int, default=32, help="cells along a side")
    parser.add_argument("--image", type=Path, help="write the result to this PGM file")
    options = parser.parse_args()
    if options.size < 4 or not (0 < options.width < math.inf and 0 < options.seconds < math.inf):
        parser.error("--size must be at least 4, and --width and --seconds positive")

    plate = Plate(options.size)
    spacing = options.width / (options.size - 1)
    spread = DIFFUSIVITY[options.metal] * options.seconds / REPORTS / spacing**2
    steps = math.ceil(spread / LARGEST_RATE)
    print(f"{options.width:g} mm of {options.metal}, {options.size**2:,} cells, {steps * REPORTS:,} steps")
    for report in range(1, REPORTS + 1):
        for _ in range(steps):
            plate.step(spread / steps)
        mean = options.edge + plate.mean() * (options.spot - options.edge)
        print(f"{options.seconds * report / REPORTS:8.2f} s  mean {mean:.2f} °C")
    print(plate.picture())
    if options.image:
        try:
            options.image.write_bytes(plate.image())
        except OSError as error:
            sys.exit(f"heat: {error}")


if __name__ == "__main__":
    main()
