"""Exercise a sorted mapping built on an AVL tree, with iterators, range scans and ranks."""
import random
import sys
from UserDict import DictMixin


def height(node):
    return node.height if node else 0


def size(node):
    return node.size if node else 0


class Node:
    def __init__(self, key, value):
        self.key, self.value = key, value
        self.left = self.right = None
        self.height = self.size = 1

    def balance(self):
        return height(self.left) - height(self.right)

    def refresh(self):
        self.height = 1 + max(height(self.left), height(self.right))
        self.size = 1 + size(self.left) + size(self.right)
        return self

    def rotate_left(self):
        pivot = self.right
        self.right = pivot.left
        pivot.left = self.refresh()
        return pivot.refresh()

    def rotate_right(self):
        pivot = self.left
        self.left = pivot.right
        pivot.right = self.refresh()
        return pivot.refresh()

    def rebalance(self):
        balance = self.balance()
        if balance > 1:
            if self.left.balance() < 0:
                self.left = self.left.rotate_left()
            return self.rotate_right()
        if balance < -1:
            if self.right.balance() > 0:
                self.right = self.right.rotate_right()
            return self.rotate_left()
        return self.refresh()


class KeyIterator:
    def __init__(self, root):
        self._path = []
        self._descend(root)

    def _descend(self, node):
        while node is not None:
            self._path.append(node)
            node = node.left

    def __iter__(self):
        return self

    def next(self):
        if not self._path:
            raise StopIteration
        node = self._path.pop()
        self._descend(node.right)
        return node.key


class TreeMap(DictMixin):
    def __init__(self):
        self.root = None

    def __len__(self):
        return size(self.root)

    def __iter__(self):
        return KeyIterator(self.root)

    def keys(self):
        return list(self)

    def __getitem__(self, key):
        node = self.root
        while node is not None:
            if key == node.key:
                return node.value
            node = node.left if key < node.key else node.right
        raise KeyError, key

    def __setitem__(self, key, value):
        self.root = self._insert(self.root, key, value)

    def __delitem__(self, key):
        self.root = self._remove(self.root, key)

    def _insert(self, node, key, value):
        if node is None:
            return Node(key, value)
        if key < node.key:
            node.left = self._insert(node.left, key, value)
        elif key > node.key:
            node.right = self._insert(node.right, key, value)
        else:
            node.value = value
        return node.rebalance()

    def _remove(self, node, key):
        if node is None:
            raise KeyError, key
        if key < node.key:
            node.left = self._remove(node.left, key)
        elif key > node.key:
            node.right = self._remove(node.right, key)
        elif node.left is None or node.right is None:
            return node.left or node.right
        else:
            successor = node.right
            while successor.left:
                successor = successor.left
            node.key, node.value = successor.key, successor.value
            node.right = self._remove(node.right, successor.key)
        return node.rebalance()

    def between(self, low, high):
        def walk(node):
            if node is None:
                return
            if low < node.key:
                for pair in walk(node.left):
                    yield pair
            if low <= node.key < high:
                yield node.key, node.value
            if node.key < high:
                for pair in walk(node.right):
                    yield pair
        return walk(self.root)

    def rank(self, key):
        node, smaller = self.root, 0
        while node:
            if key <= node.key:
                node = node.left
            else:
                smaller += size(node.left) + 1
                node = node.right
        return smaller


def exercise(keys):
    tree = TreeMap()
    total = 0
    for step, key in enumerate(keys):
        if step % 4 == 3:
            total += tree.pop(key, 0)
        else:
            tree[key] = tree.get(key, 0) + step
        if step % 150 == 149:
            low, high = sorted([key, keys[step - 1]])
            total += tree.rank(key) + sum(value for _, value in tree.between(low, high))
    weighted = sum(i * value for i, value in enumerate(tree.itervalues()))
    return "size=%d height=%d first=%s total=%d weighted=%d" % (
        len(tree), height(tree.root), iter(tree).next(), total, weighted)


if __name__ == "__main__":
    rng = random.Random(1111)
    numbers = [rng.randrange(3000) for _ in xrange(6500)]
    labels = ["item-%04d" % (number % 1500) for number in numbers[:4000]]
    for _ in xrange(int(sys.argv[1]) if len(sys.argv) > 1 else 1):
        results = exercise(numbers), exercise(labels)
    print "\n".join(results)
