"""The ways to make a program smaller by one step."""

import ast
from collections.abc import Iterable, Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Edit:
    """Replaces a node by some of its children. With none, a statement is dropped and an expression becomes 1.

    Nodes are numbered in the order of `ast.walk`, so edits of one source can be applied together.
    """

    node: int
    kept: tuple[int, ...]


def _replacements(node: ast.AST) -> Iterator[list[ast.AST]]:
    if isinstance(node, ast.stmt):
        yield []
        if isinstance(node, ast.If | ast.For | ast.While | ast.With | ast.Try):
            yield list(node.body)
        if isinstance(node, ast.If) and node.orelse:
            yield list(node.orelse)
    elif isinstance(node, ast.expr) and isinstance(getattr(node, "ctx", ast.Load()), ast.Load):
        if not isinstance(node, ast.Name):
            yield []
        children = node.args if isinstance(node, ast.Call) else ast.iter_child_nodes(node)
        for child in children:
            if isinstance(child, ast.expr):
                yield [child]


def edits(source: str) -> list[Edit]:
    """Returns them with those that remove the most first."""
    nodes = list(ast.walk(ast.parse(source)))
    numbers = {node: number for number, node in enumerate(nodes)}
    savings = {
        Edit(numbers[node], tuple(numbers[child] for child in kept)): _size([node]) - _size(kept)
        for node in nodes
        for kept in _replacements(node)
    }
    return sorted(savings, key=lambda edit: -savings[edit])


def _size(nodes: Iterable[ast.AST]) -> int:
    return sum(len(ast.unparse(node)) for node in nodes)


class _Editor(ast.NodeTransformer):
    def __init__(self, replaced: dict[ast.AST, list[ast.AST]]) -> None:
        self.replaced = replaced

    def visit(self, node: ast.AST) -> ast.AST | list[ast.AST]:
        kept = self.replaced.get(node)
        if kept is None:
            self.generic_visit(node)
            for block in ("body", "finalbody") if getattr(node, "handlers", None) == [] else ("body",):
                if getattr(node, block, None) == []:
                    setattr(node, block, [ast.Pass()])
            return node
        if isinstance(node, ast.expr):
            return self.visit(kept[0]) if kept else ast.Constant(1)
        results = [self.visit(child) for child in kept]
        return [each for result in results for each in (result if isinstance(result, list) else [result])]


def apply(source: str, chosen: Iterable[Edit]) -> str:
    """Of several edits of one node, the first counts."""
    tree = ast.parse(source)
    nodes = list(ast.walk(tree))
    replaced: dict[ast.AST, list[ast.AST]] = {}
    for edit in chosen:
        replaced.setdefault(nodes[edit.node], [nodes[number] for number in edit.kept])
    _Editor(replaced).visit(tree)
    return ast.unparse(tree) + "\n"
