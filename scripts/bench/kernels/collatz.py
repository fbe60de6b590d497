"""Finds the start below the argument that has the longest Collatz chain."""

import sys


def chain_length(number: int) -> int:
    length = 1
    while number != 1:
        if number % 2 == 0:
            number //= 2
        else:
            number = 3 * number + 1
        length += 1
    return length


def main() -> None:
    best = longest = 0
    for start in range(1, int(sys.argv[1])):
        length = chain_length(start)
        if length > longest:
            best, longest = start, length
    print(best, longest)


if __name__ == "__main__":
    main()
