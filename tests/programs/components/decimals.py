import contextvars
import copy
import decimal
import math
import pickle
import sys
from decimal import Context, Decimal, localcontext
from fractions import Fraction


def attempt(operation, *args):
    try:
        return operation(*args)
    except (ArithmeticError, KeyError, MemoryError, TypeError, ValueError) as error:
        return repr(error)


def show(context, name, *operands):
    context.clear_flags()
    result = attempt(getattr(context, name), *map(Decimal, operands))
    print(name, *operands, "->", result, *(signal.__name__ for signal, is_set in context.flags.items() if is_set))


print("_decimal" in sys.modules, "_pydecimal" in sys.modules, decimal.getcontext())

for value in (" 1_0.50 ", "-.5e-9", "١٢", "-sNaN007", "1e", "1e9999999999999999999", 2**130, 0.1, (1, (1, 2), -3), b"1"):
    print(attempt(Decimal, value))

# Coefficients on both sides of 64 and 128 bits.
wide = Context(prec=39)
for size in (2**64 - 1, 2**128 - 1, 10**39 - 1):
    for name in ("add", "subtract", "multiply", "divide", "divmod", "remainder_near"):
        show(wide, name, size, "1.7")

third = Decimal(1) / 3
print(third * third, third / (third + 1), Decimal("1.10") - Decimal("1.1"), Decimal(2**64 - 1) * Decimal("-1e-3") + 7)

for rounding in sorted(name for name in dir(decimal) if name.startswith("ROUND_")):
    print(rounding, *(Decimal(text).quantize(Decimal("0.01"), rounding) for text in ("2.665", "-2.675", "0.001", "9.999")))

narrow = Context(prec=5, Emax=9, Emin=-9, clamp=1, traps=[])
for line in """\
add 1 1e-999999999999; subtract 1e3 1e3; multiply 9e9 10; multiply 1.2345e-9 0.01; plus 1e9; divide 1 0; divide 0 0
divide 2.40 2; divide_int 1e9 1; remainder -7 2; quantize 123456 1; fma 1.0001 1.0001 -1; sqrt 0.0400; sqrt 2
exp 1; exp -1e-30; exp 1e30; ln 1.0000000001; ln 0; log10 1000; log10 2; power 1.10 2; power 2 -3; power 4 0.5
power 1.000001 1e7; power 2 0.5; power -2 0.5; power 3 1e3 7; logical_xor 1100 1010; logical_invert 101
rotate 12345 2; shift 12345 -2; scaleb 7.5 3; logb 250; next_plus 0; next_toward 1 0; max nan 1; min_mag -2 1
compare_total 1.0 1.00; compare_signal nan 1; normalize 1.500; to_integral_exact 2.5; to_eng_string 1.2e-7""".splitlines():
    for case in line.split(";"):
        show(narrow, *case.split())

unbounded = Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)
for case in ("divide 1 1024", "divide 1 3", "sqrt 1e100", "sqrt 2", "add 1e99999999999999 1", "power 2 200"):
    show(unbounded, *case.split())
show(Context(prec=decimal.MAX_PREC), "power", 2, 10**12)
print(Context(prec=400).ln(7), Context(prec=80).power(Decimal("1.0041666667"), -360))

for spec in ("", ",.2f", "012,.1f", "*^+14.3e", ".3g", "z.0%", "#.0f", "_.6_f", "<010", "d"):
    print(*(attempt(format, Decimal(text), spec) for text in ("-1234.5650", "-0.0001", "0E+2", "inf")), sep=" | ")

price = Decimal("-2.50")
print(hash(price) == hash(-2.5), hash(Decimal("1e30")) == hash(10**30), price == Fraction(-5, 2), price < -2.4)
print(int(price), round(price), round(price, 1), math.floor(price), float(price), price.as_integer_ratio())
print(price.as_tuple(), pow(10, 2, Decimal(7)), attempt(lambda: price + 1.0), attempt(lambda: price < Decimal("nan")))
print(pickle.loads(pickle.dumps((price, narrow))), copy.deepcopy(price) is price, decimal.IEEEContext(64))

with localcontext(prec=3, traps=[decimal.Inexact, decimal.FloatOperation]) as context:
    print(attempt(lambda: Decimal(1) / 3), attempt(Decimal, 0.5), context.flags)
    print(contextvars.Context().run(lambda: Decimal(1) / 3), attempt(setattr, context, "prec", 0))
print(Decimal(1) / 3)
