"""Reads a graph as lines of `FROM TO LENGTH`, and runs Dijkstra's search from a few of its nodes."""

import heapq
import sys

Graph = dict[int, list[tuple[int, int]]]


def read_graph(path: str) -> Graph:
    graph: Graph = {}
    with open(path, encoding="utf-8") as file:
        for line in file:
            a, b, length = map(int, line.split())
            graph.setdefault(a, []).append((b, length))
            graph.setdefault(b, []).append((a, length))
    return graph


def distances_from(graph: Graph, start: int) -> dict[int, int]:
    distances = {start: 0}
    queue = [(0, start)]
    while queue:
        distance, node = heapq.heappop(queue)
        if distance > distances[node]:
            continue
        for neighbour, length in graph[node]:
            candidate = distance + length
            if neighbour not in distances or candidate < distances[neighbour]:
                distances[neighbour] = candidate
                heapq.heappush(queue, (candidate, neighbour))
    return distances


def main() -> None:
    graph = read_graph(sys.argv[1])
    for part in range(8):
        start = len(graph) * part // 8
        distances = distances_from(graph, start)
        print(start, len(distances), max(distances.values()), sum(distances.values()))


if __name__ == "__main__":
    main()
