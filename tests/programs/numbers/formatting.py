def attempt(function, *args, **keywords):
    try:
        return ascii(function(*args, **keywords))
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        return f"{type(error).__name__}: {error}"


def digest(results):
    state = 0
    for result in results:
        state = (state * 1000003 + int.from_bytes(result.encode())) % 0xFFFF_FFFF_FFFF_FFC5
    return state


values = [0, True, -1234567, 2**70, -0.0, -0.00004, 0.5, 100.0, 1234.5678, 1e16, -1e999, 1e999 * 0, 2j, 1234.5 - 0j, "h\xe9llo"]
layouts = ["", "+", " z", "#", "012", "\xe9^13", "<09", "*=+#14", ",", "011,", "#012_"]
specs = [layout + precision for layout in layouts for precision in ("", ".0", ".3", ".7_")]
for kind in ["", *"bcdeEfFgGnosxX%"]:
    print(kind, digest(attempt(format, value, spec + kind) for value in values for spec in specs))
specs = [flags + precision for flags in ("", "+", " #", "012", "-09", "#010") for precision in ("", ".", ".3", ".12l")]
for kind in "diuoxXeEfFgGcrsab":
    print(kind, digest(attempt(str.__mod__, f"<%{spec}{kind}>", (value,)) for value in values for spec in specs), end=" ")
    print(digest(attempt(bytes.__mod__, f"%{spec}{kind}".encode(), value) for value in [*values, b"\xffz"] for spec in specs))
print(f"{1234567.891:,.2f} {255:#06x} {0.25:.0%} {1e-7:g} {'a':*^5} {1 + 2j:.1f} {1234:08,} {0.1:.30f}", len(f"{0.1:.70000e}"))
for spec in ",_", ",,", "xx", ".", "\x01", "9" * 30, ".2147483648f", "\u0665":
    print(attempt(format, 1.5, spec))

for template in [
    "{} {!r:>5} {{}}", "{1}{0.real}{key[0]}{key[a b]!a}", "{:{}}", "{0:{1}>{width}}", "{", "}", "{0", "{0!", "{0!r", "{0!rr}", "{0!x}",
    "{0[}", "{0.}", "{key[]}", "{key[0]x}", "{a{}", "{}{0}", "{0}{}", "{2}", "{missing}", "{:{:{width}}}",
]:
    print(attempt(template.format, 7, "8", key={0: "zero", "a b": "\xe9"}, width=4))
print(attempt("{a}".format_map, {"a": 1}), attempt("{}".format_map, {}))
for template, args in [
    ("%(a)s %(b(c))d%%", {"a": 1, "b(c)": 2.5}), ("%*.*f|%*s|", (8, 2, 1.0, -3, "a")), ("%s", [1]), ("", {}), ("", 1), ("%s %s", 1),
    ("%", ()), ("\xe9%\xe9", 1), ("%(a", {}), ("%(a)s", 1), ("%(a)s %s", {"a": 1}), ("%*d", ("a", 1)), ("%.9999999999d", 1),
    (b"%(a)b", {b"a": memoryview(b"x")}), (bytearray(b"%c%c"), (65, bytearray(b"z"))), (b"", b""),
]:
    print(attempt(template.__mod__, args))
