import errno
import gc
import sys

print(sys.version_info[:2], sys.version[:4], sys.maxsize, sys.byteorder, sys.float_info, sys.int_info, sys.hash_info[:5])
print(sys.flags.optimize, sys.flags.context_aware_warnings, len(sys.flags), len(sys.argv), sys.modules["sys"] is sys)
print(sys.stdout.name, sys.stdin.mode, sys.stderr.errors, sys.stdout is sys.__stdout__, sys.stdout.fileno())
print(errno.errorcode[errno.ENOENT], errno.errorcode[errno.EWOULDBLOCK], sys._getframemodulename(), sys.exc_info())
print(input("prompt> "), repr(sys.stdin.readline()), list(sys.stdin))
sys.addaudithook(lambda event, args: event == "mine" and print(args))
for attempt in (
    input,
    lambda: sys.audit("mine", 1, 2),
    lambda: sys._getframe(1).f_code.co_name,
    lambda: sys._getframe(99),
    lambda: sys.setrecursionlimit(0),
    lambda: sys.set_int_max_str_digits(5),
    lambda: sys.intern(1),
    lambda: sys.exit((1, 2)),
    lambda: sys.displayhook("shown"),
    lambda: type(sys.flags)(()),
    lambda: print(1, 2, sep=3),
    lambda: print(1, "é", None, sep="|", end="!\n", flush=True),
    lambda: gc.collect(3),
    lambda: (gc.is_tracked(1), gc.is_tracked([]), gc.get_referents([7]), gc.isenabled(), gc.get_threshold()[0]),
):
    try:
        print(attempt())
    except BaseException as error:
        print(repr(error))
gc.collect()
gc.callbacks.append(lambda phase, details: print(phase, details["generation"], details["collected"]))
ring = []
ring.append(ring)
del ring
print(gc.collect())
gc.callbacks.clear()
