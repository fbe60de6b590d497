"""Compare revisions of a text with the Myers algorithm, patch them and merge them three ways."""
import random
import sys
from itertools import groupby
from operator import itemgetter


def shortest_edit(a, b):
    """Return the furthest point reached on each diagonal, for every edit distance."""
    furthest = {1: 0}
    trace = []
    for d in xrange(len(a) + len(b) + 1):
        trace.append(furthest.copy())
        for k in xrange(-d, d + 1, 2):
            if k == -d or (k != d and furthest[k - 1] < furthest[k + 1]):
                x = furthest[k + 1]
            else:
                x = furthest[k - 1] + 1
            y = x - k
            while x < len(a) and y < len(b) and a[x] == b[y]:
                x, y = x + 1, y + 1
            furthest[k] = x
            if x >= len(a) and y >= len(b):
                return trace


def backtrack(a, b):
    x, y = len(a), len(b)
    for d, furthest in reversed(list(enumerate(shortest_edit(a, b)))):
        k = x - y
        went_down = k == -d or (k != d and furthest[k - 1] < furthest[k + 1])
        prev_k = k + 1 if went_down else k - 1
        prev_x = furthest[prev_k]
        prev_y = prev_x - prev_k
        while x > prev_x and y > prev_y:
            x, y = x - 1, y - 1
            yield " ", a[x]
        if d > 0:
            yield ("+", b[prev_y]) if went_down else ("-", a[prev_x])
        x, y = prev_x, prev_y


def diff(a, b):
    return list(backtrack(a, b))[::-1]


def hunks(edits):
    """Yield (start, end, replacement) for each changed stretch of the old text."""
    position = 0
    for unchanged, run in groupby(edits, key=lambda edit: edit[0] == " "):
        run = list(run)
        consumed = sum(1 for tag, _ in run if tag != "+")
        if not unchanged:
            yield position, position + consumed, [line for tag, line in run if tag == "+"]
        position += consumed


def patch(base, changes, start=0, end=None):
    result = []
    for low, high, replacement in changes:
        result += base[start:low] + replacement
        start = high
    return result + base[start:end]


def overlapping(ours, theirs):
    tagged = [(hunk, "ours") for hunk in ours] + [(hunk, "theirs") for hunk in theirs]
    group, end = [], -1
    for hunk, side in sorted(tagged, key=itemgetter(0)):
        if group and hunk[0] > end:
            yield group[0][0][0], end, group
            group = []
        group.append((hunk, side))
        end = max(end, hunk[1])
    if group:
        yield group[0][0][0], end, group


def merge(base, ours, theirs):
    changes, conflicts = [], 0
    for start, end, group in overlapping(ours, theirs):
        left, right = (patch(base, [hunk for hunk, side in group if side == wanted], start, end)
                       for wanted in ("ours", "theirs"))
        if left == base[start:end]:
            changes.append((start, end, right))
        elif right in (left, base[start:end]):
            changes.append((start, end, left))
        else:
            conflicts += 1
            changes.append((start, end, ["<<<<<<<"] + left + ["======="] + right + [">>>>>>>"]))
    return patch(base, changes), conflicts


def changed_characters(base, changes):
    return sum(tag != " "
               for start, end, replacement in changes
               for old, new in zip(base[start:end], replacement)
               for tag, _ in diff(old, new))


def make_line(rng):
    names = ["total", "index", "buffer", "result", "count", "offset", "limit", "item"]
    indent = "    " * rng.randrange(3)
    return "%s%s = %s %s %d" % (indent, rng.choice(names), rng.choice(names), rng.choice("+-*"), rng.randrange(20))


def revise(rng, lines):
    lines = lines[:]
    for _ in range(len(lines) / 12):
        at = rng.randrange(len(lines))
        lines[at:at + rng.randrange(3)] = [make_line(rng) for _ in range(rng.randrange(3))]
    return lines


def main(rounds=1):
    rng = random.Random(404)
    bases = [[make_line(rng) for _ in range(rng.randrange(300, 900))] for _ in range(2)]
    cases = [(base, revise(rng, base), revise(rng, base)) for base in bases for _ in range(4)]
    for _ in xrange(rounds):
        stats = dict.fromkeys(["edits", "hunks", "characters", "conflicts", "merged_lines"], 0)
        for base, ours, theirs in cases:
            sides = []
            for revision in ours, theirs:
                edits = diff(base, revision)
                changes = list(hunks(edits))
                assert patch(base, changes) == revision
                stats["edits"] += sum(tag != " " for tag, _ in edits)
                stats["hunks"] += len(changes)
                stats["characters"] += changed_characters(base, changes)
                sides.append(changes)
            merged, conflicts = merge(base, *sides)
            stats["conflicts"] += conflicts
            stats["merged_lines"] += len(merged)
    for key, value in sorted(stats.items()):
        print key, value


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
