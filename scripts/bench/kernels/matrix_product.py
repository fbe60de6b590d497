"""Multiplies two square matrices. The argument is the number of multiplications: the cube of the side."""

import sys

Matrix = list[list[float]]


def make(side: int, seed: int) -> Matrix:
    return [[(i * seed + j * j) % 17 / 8 - 1.0 for j in range(side)] for i in range(side)]


def multiply(a: Matrix, b: Matrix) -> Matrix:
    side = len(a)
    product = [[0.0] * side for _ in range(side)]
    for i in range(side):
        for j in range(side):
            total = 0.0
            for k in range(side):
                total += a[i][k] * b[k][j]
            product[i][j] = total
    return product


def main() -> None:
    side = round(int(sys.argv[1]) ** (1 / 3))
    product = multiply(make(side, 3), make(side, 5))
    print(f"{side} {sum(abs(value) for row in product for value in row):.3f}")


if __name__ == "__main__":
    main()
