"""Play four in a row against itself, with alpha-beta search and a table of known positions."""

import sys

WIDTH, HEIGHT = 7, 6
EMPTY, RED, YELLOW = ".", "R", "Y"
DIRECTIONS = ((1, 0), (0, 1), (1, 1), (1, -1))
ORDER = sorted(range(WIDTH), key=lambda column: abs(column - WIDTH // 2))


def other(player):
    return YELLOW if player == RED else RED


class Board:
    def __init__(self):
        self.cells = [[EMPTY] * WIDTH for _ in range(HEIGHT)]
        self.heights = [0] * WIDTH
        self.history = []

    def moves(self):
        return [column for column in ORDER if self.heights[column] < HEIGHT]

    def play(self, column, player):
        self.cells[self.heights[column]][column] = player
        self.heights[column] += 1
        self.history.append(column)

    def undo(self):
        column = self.history.pop()
        self.heights[column] -= 1
        self.cells[self.heights[column]][column] = EMPTY

    def at(self, x, y):
        if 0 <= x < WIDTH and 0 <= y < HEIGHT:
            return self.cells[y][x]
        return None

    def run_length(self, x, y, dx, dy):
        player, length = self.at(x, y), 1
        for sign in (1, -1):
            step = 1
            while self.at(x + sign * step * dx, y + sign * step * dy) == player:
                step += 1
            length += step - 1
        return length

    def last_move_won(self):
        x = self.history[-1]
        return any(self.run_length(x, self.heights[x] - 1, dx, dy) >= 4 for dx, dy in DIRECTIONS)

    def score(self, player):
        total = 0
        for x, height in enumerate(self.heights):
            if height:
                value = sum(self.run_length(x, height - 1, *direction) ** 2 for direction in DIRECTIONS)
                total += value if self.at(x, height - 1) == player else -value
        return total

    def key(self):
        return "".join("".join(row) for row in self.cells)


class Searcher:
    def __init__(self):
        self.known = {}
        self.nodes = 0

    def search(self, board, player, depth, alpha=-10_000, beta=10_000):
        self.nodes += 1
        moves = board.moves()
        if depth == 0 or not moves:
            key = board.key(), player
            if key not in self.known:
                self.known[key] = board.score(player)
            return self.known[key], None
        best = moves[0]
        for column in moves:
            board.play(column, player)
            if board.last_move_won():
                value = 1000 + depth
            else:
                value = -self.search(board, other(player), depth - 1, -beta, -alpha)[0]
            board.undo()
            if value > alpha:
                alpha, best = value, column
            if alpha >= beta:
                break
        return alpha, best


def play_game():
    board, searcher, player = Board(), Searcher(), RED
    while board.moves():
        board.play(searcher.search(board, player, depth=3)[1], player)
        if board.last_move_won():
            break
        player = other(player)
    return "".join(map(str, board.history)), searcher.nodes


if __name__ == "__main__":
    for _ in range(int(sys.argv[1]) if len(sys.argv) > 1 else 1):
        game = play_game()
    print(*game)
