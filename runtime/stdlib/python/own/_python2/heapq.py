"""Heaps."""

from heapq import heapify, heappop, heappush, heappushpop, heapreplace, merge, nlargest, nsmallest
