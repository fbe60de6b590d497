"""Tokenise, Pratt-parse and evaluate a small functional language with a tree-walking visitor."""
import operator
import random
import sys


class Token:
    def __init__(self, kind, text):
        self.kind = kind
        self.text = text


class Number:
    def __init__(self, value):
        self.value = value


class Name:
    def __init__(self, ident):
        self.ident = ident


class Binary:
    def __init__(self, op, left, right):
        self.op = op
        self.left = left
        self.right = right


class If:
    def __init__(self, test, then, otherwise):
        self.test = test
        self.then = then
        self.otherwise = otherwise


class Let:
    def __init__(self, ident, value, body):
        self.ident = ident
        self.value = value
        self.body = body


class Lambda:
    def __init__(self, params, body):
        self.params = params
        self.body = body


class Call:
    def __init__(self, callee, args):
        self.callee = callee
        self.args = args


KEYWORDS = set(["let", "in", "if", "then", "else", "fn"])
POWER = {"<": 10, "~": 10, "+": 20, "-": 20, "*": 30, "/": 30, "%": 30, "(": 40}
OPERATORS = {"<": operator.lt, "~": operator.eq, "+": operator.add, "-": operator.sub,
             "*": operator.mul, "/": operator.div, "%": operator.mod}
PRELUDE = """
let fib = fn(n) if n < 2 then n else fib(n - 1) + fib(n - 2) in
let gcd = fn(a, b) if b ~ 0 then a else gcd(b, a % b) in
let fold = fn(f, acc, n) if n ~ 0 then acc else fold(f, f(acc, n), n - 1) in
let compose = fn(f, g) fn(x) f(g(x)) in
"""


def tokenise(source):
    pos = 0
    while pos < len(source):
        char = source[pos]
        start = pos
        pos += 1
        if char.isalnum():
            while pos < len(source) and source[pos].isalnum():
                pos += 1
            word = source[start:pos]
            if word.isdigit():
                yield Token("number", word)
            else:
                yield Token(word if word in KEYWORDS else "name", word)
        elif not char.isspace():
            yield Token(char, char)
    yield Token("end", "")


class Parser:
    def __init__(self, source):
        self.tokens = tokenise(source)
        self.current = self.tokens.next()

    def take(self, kind=None):
        token = self.current
        if kind is not None and token.kind != kind:
            raise SyntaxError, "expected %s, found %r" % (kind, token.text)
        self.current = next(self.tokens, token)
        return token

    def until(self, kind):
        node = self.expression()
        self.take(kind)
        return node

    def separated(self, parse_item):
        items = [parse_item()]
        while self.current.kind == ",":
            self.take()
            items.append(parse_item())
        self.take(")")
        return items

    def prefix(self):
        token = self.take()
        kind, text = token.kind, token.text
        if kind == "number":
            return Number(int(text))
        if kind == "name":
            return Name(text)
        if kind == "(":
            return self.until(")")
        if kind == "if":
            return If(self.until("then"), self.until("else"), self.expression())
        if kind == "let":
            ident = self.take("name").text
            self.take("=")
            return Let(ident, self.until("in"), self.expression())
        if kind == "fn":
            self.take("(")
            return Lambda(self.separated(lambda: self.take("name").text), self.expression())
        raise SyntaxError, "unexpected %r" % text

    def expression(self, min_power=0):
        left = self.prefix()
        while POWER.get(self.current.kind, 0) > min_power:
            op = self.take().kind
            if op == "(":
                left = Call(left, self.separated(self.expression))
            else:
                left = Binary(op, left, self.expression(POWER[op]))
        return left


class Environment:
    def __init__(self, parent=None, bindings=()):
        self.parent = parent
        self.values = dict(bindings)

    def lookup(self, ident):
        if self.values.has_key(ident):
            return self.values[ident]
        if self.parent is None:
            raise NameError, ident
        return self.parent.lookup(ident)


class Evaluator:
    def __init__(self):
        self.calls = 0

    def visit(self, node, env):
        return getattr(self, "visit_" + node.__class__.__name__)(node, env)

    def visit_Number(self, node, env):
        return node.value

    def visit_Name(self, node, env):
        return env.lookup(node.ident)

    def visit_Binary(self, node, env):
        return OPERATORS[node.op](self.visit(node.left, env), self.visit(node.right, env))

    def visit_If(self, node, env):
        return self.visit(node.then if self.visit(node.test, env) else node.otherwise, env)

    def visit_Let(self, node, env):
        inner = Environment(env)
        inner.values[node.ident] = self.visit(node.value, inner)
        return self.visit(node.body, inner)

    def visit_Lambda(self, node, env):
        return node, env

    def visit_Call(self, node, env):
        self.calls += 1
        function, scope = self.visit(node.callee, env)
        args = [self.visit(arg, env) for arg in node.args]
        return self.visit(function.body, Environment(scope, zip(function.params, args)))


def random_expression(rng, depth):
    if depth > 0:
        left, right = random_expression(rng, depth - 1), random_expression(rng, depth - 1)
        return "(%s %s %s)" % (left, rng.choice("++--**/%"), right)
    a, b = rng.randrange(1, 10), rng.randrange(1, 500)
    return rng.choice(["fib(%d)" % a, "gcd(%d, %d)" % (b, a * 36), `b`,
                       "fold(fn(s, i) (s * %d + i) %% 1009, %d, %d)" % (a, b, a + 8),
                       "compose(fn(x) x * %d, fn(y) y + %d)(%d)" % (a, b, a)])


def main(rounds):
    rng = random.Random(101)
    sources = [PRELUDE + random_expression(rng, 3) for _ in xrange(115)]
    for _ in xrange(rounds):
        evaluator, checksum, failures = Evaluator(), 0, 0
        for source in sources:
            try:
                value = evaluator.visit(Parser(source).until("end"), Environment())
                checksum = (checksum * 31 + value) % 1000000007
            except ZeroDivisionError:
                failures += 1
    print "programs:", len(sources), "failures:", failures
    print "calls:", evaluator.calls, "checksum:", checksum


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1)
