"""Solves a Sudoku, given as 81 characters with a dot for each blank: sudoku [PUZZLE]"""

import sys

HARD = "8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4.."
ALL_DIGITS = 0b11_1111_1110


class Grid:
    """The cells, and for each row, column and box the digits that it holds, as bits."""

    def __init__(self, puzzle: str) -> None:
        if len(puzzle) != 81 or not set(puzzle) <= set(".123456789"):
            raise ValueError("a puzzle is 81 characters, each a digit from 1 to 9 or a dot")
        self.cells = [0] * 81
        self.used = [0] * 27
        self.groups = [(cell // 9, 9 + cell % 9, 18 + cell // 27 * 3 + cell % 9 // 3) for cell in range(81)]
        self.guesses = 0
        for cell, character in enumerate(puzzle):
            if character == ".":
                continue
            if not self.candidates(cell) >> int(character) & 1:
                raise ValueError(f"the {character} in row {cell // 9 + 1} clashes with another")
            self.toggle(cell, int(character))

    def candidates(self, cell: int) -> int:
        row, column, box = self.groups[cell]
        return ALL_DIGITS & ~(self.used[row] | self.used[column] | self.used[box])

    def toggle(self, cell: int, digit: int) -> None:
        self.cells[cell] ^= digit
        for group in self.groups[cell]:
            self.used[group] ^= 1 << digit

    def solve(self) -> bool:
        """Fills the blank with the fewest candidates first."""
        blanks = [cell for cell, digit in enumerate(self.cells) if not digit]
        if not blanks:
            return True
        cell = min(blanks, key=lambda blank: self.candidates(blank).bit_count())
        candidates = self.candidates(cell)
        for digit in range(1, 10):
            if candidates >> digit & 1:
                self.guesses += 1
                self.toggle(cell, digit)
                if self.solve():
                    return True
                self.toggle(cell, digit)
        return False

    def __str__(self) -> str:
        triples = [" ".join(map(str, self.cells[start : start + 3])) for start in range(0, 81, 3)]
        rows = [" | ".join(triples[start : start + 3]) for start in range(0, 27, 3)]
        return "\n------+-------+------\n".join("\n".join(rows[start : start + 3]) for start in (0, 3, 6))


def main() -> None:
    try:
        grid = Grid(sys.argv[1] if len(sys.argv) > 1 else HARD)
    except ValueError as error:
        sys.exit(f"sudoku: {error}")
    if not grid.solve():
        sys.exit("sudoku: this puzzle has no solution")
    print(grid)
    print(f"Solved after {grid.guesses:,} guesses.")


if __name__ == "__main__":
    main()
