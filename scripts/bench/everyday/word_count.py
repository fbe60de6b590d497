"""Prints the commonest words of a text file."""

import sys


def count_words(path: str) -> dict[str, int]:
    counts: dict[str, int] = {}
    with open(path, encoding="utf-8") as file:
        for line in file:
            for word in line.lower().split():
                word = word.strip(".,;!?")
                counts[word] = counts.get(word, 0) + 1
    return counts


def main() -> None:
    counts = count_words(sys.argv[1])
    print(sum(counts.values()), "words,", len(counts), "distinct")
    for word, count in sorted(counts.items(), key=lambda item: (-item[1], item[0]))[:20]:
        print(f"{count:9} {word}")


if __name__ == "__main__":
    main()
