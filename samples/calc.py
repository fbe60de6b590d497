"""Evaluates each argument, or with - each line of the input: calc "r = 2" "area(r) = pi * r^2" "area(r + 1)" """

import math
import operator
import re
import sys
from collections import deque
from dataclasses import dataclass

TOKEN = re.compile(r"\d*\.?\d+(?:e[-+]?\d+)?|\w+|\S")
PRECEDENCE = {"=": 1, "+": 2, "-": 2, "*": 3, "/": 3, "%": 3, "^": 4}
BINARY = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "%": math.fmod, "^": math.pow}
FUNCTIONS = {"sqrt": math.sqrt, "exp": math.exp, "ln": math.log, "sin": math.sin, "cos": math.cos, "atan": math.atan}
EXAMPLES = ["1 + 2 * 3", "-2^3^2", "hypot(a, b) = sqrt(a^2 + b^2)", "r = hypot(3, 4)", "pi * r^2", "(1 + 2", "r * q"]


@dataclass(frozen=True)
class Call:
    name: str
    arguments: list[Node]


@dataclass(frozen=True)
class Binary:
    symbol: str
    left: Node
    right: Node


Node = float | str | Call | Binary


def accept(tokens: deque[str], wanted: str) -> bool:
    return bool(tokens) and tokens[0] == wanted and bool(tokens.popleft())


def enclosed(tokens: deque[str], commas: bool) -> list[Node]:
    nodes = [expression(tokens)]
    while commas and accept(tokens, ","):
        nodes.append(expression(tokens))
    if not accept(tokens, ")"):
        raise ValueError("expected ')'")
    return nodes


def operand(tokens: deque[str]) -> Node:
    match tokens.popleft() if tokens else "":
        case "-":
            return Binary("-", 0.0, expression(tokens, PRECEDENCE["^"]))
        case "(":
            return enclosed(tokens, commas=False)[0]
        case name if name.isidentifier():
            return Call(name, enclosed(tokens, commas=True)) if accept(tokens, "(") else name
        case number if number[-1:].isdecimal():
            return float(number)
    raise ValueError("expected a number, a name or '('")


def expression(tokens: deque[str], loosest: int = 1) -> Node:
    """Parses by precedence climbing. Only = and ^ group to the right."""
    node = operand(tokens)
    while tokens and PRECEDENCE.get(tokens[0], 0) >= loosest:
        symbol = tokens.popleft()
        node = Binary(symbol, node, expression(tokens, PRECEDENCE[symbol] + (symbol not in "=^")))
    return node


class Calculator:
    def __init__(self) -> None:
        self.variables = {"pi": math.pi, "e": math.e}
        self.functions: dict[tuple[str, int], tuple[list[str], Node]] = {}

    def evaluate(self, node: Node, local: dict[str, float]) -> float:
        match node:
            case float():
                return node
            case str(name) if name in local or name in self.variables:
                return local[name] if name in local else self.variables[name]
            case Binary("=", str(name), value):
                self.variables[name] = self.evaluate(value, local)
                return self.variables[name]
            case Binary(symbol, left, right) if symbol in BINARY:
                return float(BINARY[symbol](self.evaluate(left, local), self.evaluate(right, local)))
            case Call(name, arguments) if (name, len(arguments)) in self.functions:
                names, body = self.functions[name, len(arguments)]
                return self.evaluate(body, {n: self.evaluate(a, local) for n, a in zip(names, arguments, strict=True)})
            case Call(name, [argument]) if name in FUNCTIONS:
                return FUNCTIONS[name](self.evaluate(argument, local))
            case Call(name, arguments):
                raise ValueError(f"no function {name!r} takes {len(arguments)} argument(s)")
        raise ValueError(f"unknown variable {node!r}" if isinstance(node, str) else "cannot assign to that")

    def run(self, line: str) -> str:
        tokens = deque(TOKEN.findall(line))
        match expression(tokens):
            case _ if tokens:
                raise ValueError(f"unexpected {tokens[0]!r}")
            case Binary("=", Call(name, parameters), body) if all(isinstance(p, str) for p in parameters):
                self.functions[name, len(parameters)] = (list(map(str, parameters)), body)
                return f"defined {name}"
            case node:
                return f"{self.evaluate(node, {}):.12g}"


def main(arguments: list[str]) -> None:
    calculator, failed = Calculator(), False
    for line in filter(str.strip, sys.stdin if arguments == ["-"] else arguments or EXAMPLES):
        if not arguments:
            print(">", line)
        try:
            print(calculator.run(line))
        except (ValueError, ArithmeticError, RecursionError) as error:
            print(f"calc: {error}", file=sys.stderr if arguments else sys.stdout)
            failed = bool(arguments)
    sys.exit(int(failed))


if __name__ == "__main__":
    main(sys.argv[1:])
