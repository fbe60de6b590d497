"""pdb steps through compiled code and changes its variables; cProfile and trace count what it does."""
import cProfile
import io
import pdb
import pstats
import trace


def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)


def double(value):
    result = value * 2
    return result


def debugged(commands):
    out, count = io.StringIO(), 20
    pdb.Pdb(stdin=io.StringIO("\n".join(commands)), stdout=out, nosigint=True, readrc=False).set_trace()
    count += 1
    count = double(count)
    print(count, *(line for line in out.getvalue().replace("(Pdb) ", "").splitlines() if __file__.lower() not in line.lower()), sep="\n")


debugged(["next", "next", "p count", "step", "next", "next", "p result", "!result = 7", "continue"])
debugged(["tbreak double", "continue", "args", "up", "p count", "continue"])

with cProfile.Profile() as profile:
    fibonacci(10)
    sorted([2, 1], key=double)
for (_, _, name), (outermost, calls, _, _, callers) in sorted(pstats.Stats(profile).stats.items(), key=lambda it: it[0][2]):
    print(name, outermost, calls, sorted(caller[2] for caller in callers))

counter = trace.Trace(trace=False)
counter.runfunc(fibonacci, 5)
print(list(counter.results().counts.values()))
