import networkx as nx

graph = nx.karate_club_graph()
print(graph, nx.shortest_path(graph, 0, 26), nx.diameter(graph))
print(sorted(nx.betweenness_centrality(graph).items(), key=lambda item: -item[1])[0][0])
print([len(group) for group in nx.community.louvain_communities(graph, seed=1)])
print(list(nx.topological_sort(nx.DiGraph(["ab", "bc", "ac"]))), nx.gnp_random_graph(20, 0.2, seed=3))
