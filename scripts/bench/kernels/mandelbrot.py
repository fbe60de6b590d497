"""Counts the points of a square grid that lie in the Mandelbrot set. The argument is the number of points."""

import math
import sys

LIMIT = 200


def escape_time(cx: float, cy: float) -> int:
    x = y = 0.0
    for step in range(LIMIT):
        if x * x + y * y > 4.0:
            return step
        x, y = x * x - y * y + cx, 2.0 * x * y + cy
    return LIMIT


def main() -> None:
    side = math.isqrt(int(sys.argv[1]))
    inside = steps = 0
    for row in range(side):
        for column in range(side):
            time = escape_time(3.0 * column / side - 2.0, 3.0 * row / side - 1.5)
            steps += time
            if time == LIMIT:
                inside += 1
    print(inside, steps)


if __name__ == "__main__":
    main()
