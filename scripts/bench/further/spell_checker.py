"""Suggest spellings with a trie, edit distances and word frequencies."""

import random
import re
import sys
from collections import Counter

SYLLABLES = "an be co de el fi go hu in ja ko le mi no or pa qui re so ta un ve wo ya".split()
WORD = re.compile(r"[a-z]+")


class TrieNode:
    def __init__(self):
        self.children = {}
        self.word = None


class Trie:
    def __init__(self, words=()):
        self.root = TrieNode()
        for word in words:
            self.insert(word)

    def insert(self, word):
        node = self.root
        for letter in word:
            if letter not in node.children:
                node.children[letter] = TrieNode()
            node = node.children[letter]
        node.word = word

    def __contains__(self, word):
        node = self.root
        for letter in word:
            node = node.children.get(letter)
            if node is None:
                return False
        return node.word is not None

    def near(self, word, limit):
        found = []

        def descend(node, letter, previous):
            row = [previous[0] + 1]
            for column in range(1, len(word) + 1):
                replace = previous[column - 1] + (word[column - 1] != letter)
                row.append(min(row[column - 1] + 1, previous[column] + 1, replace))
            if row[-1] <= limit and node.word:
                found.append((row[-1], node.word))
            if min(row) <= limit:
                for following, child in node.children.items():
                    descend(child, following, row)

        for letter, child in self.root.children.items():
            descend(child, letter, list(range(len(word) + 1)))
        return found


def correct(text, trie, frequencies):
    corrections = {}

    def replace(match):
        word = match.group()
        if word in trie:
            return word
        if word not in corrections:
            candidates = trie.near(word, 1) or trie.near(word, 2)
            best = min(candidates, key=lambda pair: (pair[0], -frequencies[pair[1]], pair[1]), default=(0, word))
            corrections[word] = best[1]
        return corrections[word]

    return WORD.sub(replace, text), len(corrections)


def misspell(rng, word):
    if rng.random() > 0.04:
        return word
    place = rng.randrange(len(word))
    return word[:place] + rng.choice(["", "x", "e", word[place] * 2]) + word[place + 1 :]


def main():
    rng = random.Random(22)
    vocabulary = ["".join(rng.choices(SYLLABLES, k=rng.randint(2, 4))) for _ in range(1500)]
    corpus = rng.choices(vocabulary, k=9000)
    text = " ".join(misspell(rng, word) for word in corpus[:3000])
    for _ in range(int(sys.argv[1]) if len(sys.argv) > 1 else 1):
        frequencies = Counter(corpus)
        fixed, count = correct(text, Trie(frequencies), frequencies)
        right = sum(a == b for a, b in zip(fixed.split(), corpus, strict=False))
    print(count, "corrections,", right, "words right")


if __name__ == "__main__":
    main()
