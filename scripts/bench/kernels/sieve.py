"""Counts and adds up the primes below the argument, with the sieve of Eratosthenes."""

import sys


def primes_below(limit: int) -> list[int]:
    composite = bytearray(limit)
    primes = []
    for number in range(2, limit):
        if not composite[number]:
            primes.append(number)
            for multiple in range(number * number, limit, number):
                composite[multiple] = 1
    return primes


def main() -> None:
    primes = primes_below(int(sys.argv[1]))
    print(len(primes), sum(primes))


if __name__ == "__main__":
    main()
