import more_itertools as more
from sortedcontainers import SortedDict, SortedList

print(list(more.chunked(more.sieve(30), 4)), list(more.distinct_permutations("aab")), more.nth_prime(100))
print([list(part) for part in more.partition(str.isdigit, "a1b2")], list(more.windowed(range(4), 3)))
numbers = SortedList(n * 7919 % 5003 for n in range(5003))
del numbers[10:4990]
print(numbers, SortedDict(b=1, a=2).peekitem(0))
