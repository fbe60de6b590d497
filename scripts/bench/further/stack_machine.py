"""Assemble programs for a small stack machine, and run them."""

import sys
from enum import IntEnum, auto

PRIMES = """
    push 2; store n; push 0; store found
next: push 2; store d
try: load d; dup; mul; load n; gt; jumpif prime
    load n; load d; mod; push 0; eq; jumpif skip
    load d; push 1; add; store d; jump try
prime: load found; push 1; add; store found
skip: load n; push 1; add; dup; store n; push 1500; gt; jumpif done; jump next
done: load found; out; halt
"""
FIBONACCI = """
    push 16; call fib; out; halt
fib: dup; push 1; gt; jumpif more; ret
more: dup; push -1; add; call fib; swap; push -2; add; call fib; add; ret
"""


class Op(IntEnum):
    PUSH = auto()
    LOAD = auto()
    STORE = auto()
    ADD = auto()
    MUL = auto()
    MOD = auto()
    GT = auto()
    EQ = auto()
    DUP = auto()
    SWAP = auto()
    JUMP = auto()
    JUMPIF = auto()
    CALL = auto()
    RET = auto()
    OUT = auto()
    HALT = auto()


class MachineError(Exception):
    pass


def assemble(source):
    labels, words = {}, []
    for statement in source.replace("\n", ";").split(";"):
        label, colon, statement = statement.rpartition(":")
        if colon:
            labels[label.strip()] = len(words)
        if statement.strip():
            words.append(statement.split())
    code = []
    for name, *rest in words:
        op, argument = Op[name.upper()], rest[0] if rest else None
        if op in (Op.JUMP, Op.JUMPIF, Op.CALL):
            argument = labels[argument]
        elif op is Op.PUSH:
            argument = int(argument)
        code.append((op, argument))
    return code


class Machine:
    def __init__(self, code):
        self.code = code
        self.stack, self.returns, self.output = [], [], []
        self.variables = {}
        self.pc = self.steps = 0

    def push(self, value):
        self.stack.append(value)

    def pop(self):
        if not self.stack:
            raise MachineError(f"the stack is empty at {self.pc}")
        return self.stack.pop()

    def step(self):
        op, argument = self.code[self.pc]
        self.pc += 1
        if op == Op.PUSH:
            self.push(argument)
        elif op == Op.LOAD:
            self.push(self.variables[argument])
        elif op == Op.STORE:
            self.variables[argument] = self.pop()
        elif op <= Op.EQ:
            right, left = self.pop(), self.pop()
            self.push(self.arithmetic(op, left, right))
        elif op == Op.DUP:
            self.push(self.stack[-1])
        elif op == Op.SWAP:
            self.stack[-1], self.stack[-2] = self.stack[-2], self.stack[-1]
        elif op == Op.JUMP or (op == Op.JUMPIF and self.pop()):
            self.pc = argument
        elif op == Op.CALL:
            self.returns.append(self.pc)
            self.pc = argument
        elif op == Op.RET:
            self.pc = self.returns.pop()
        elif op == Op.OUT:
            self.output.append(self.pop())
        return op != Op.HALT

    @staticmethod
    def arithmetic(op, left, right):
        match op:
            case Op.ADD:
                return left + right
            case Op.MUL:
                return left * right
            case Op.MOD:
                return left % right
            case Op.GT:
                return left > right
            case _:
                return left == right

    def run(self):
        while self.step():
            self.steps += 1
        return self.output, self.steps


if __name__ == "__main__":
    for _ in range(int(sys.argv[1]) if len(sys.argv) > 1 else 1):
        results = [Machine(assemble(source)).run() for source in (PRIMES, FIBONACCI)]
    print(results)
