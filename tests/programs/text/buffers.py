from array import array


def show(function, *args, **keywords):
    try:
        return ascii(function(*args, **keywords))
    except Exception as error:
        return f"{type(error).__name__}: {ascii(str(error))}"



for make in (bytearray, lambda items: array("h", list(items))):
    for name, *args in [
        ("append", 9), ("append", 70000), ("append", "a"), ("insert", -2, 9), ("insert", 99, 9), ("pop",), ("pop", 9),
        ("remove", 2), ("remove", 9), ("reverse",), ("clear",), ("extend", [7, 8]), ("extend", 1), ("index", 3, -4),
        ("__imul__", 2), ("__iadd__", make([7])), ("__iadd__", [7]), ("__setitem__", -1, 9), ("__setitem__", 9, 9),
        ("__setitem__", slice(1, 3), make([9])), ("__setitem__", slice(4, 1), make([9])), ("__setitem__", slice(1), 1),
        ("__setitem__", slice(None, None, -2), make([7, 8, 9])), ("__setitem__", slice(None, None, 2), make([9])),
        ("__delitem__", 0), ("__delitem__", slice(None, None, -2)), ("__getitem__", slice(1, None, 3)), ("__ge__", make([0, 2])),
    ]:  # fmt: skip
        subject = make(range(6))
        print(name, show(getattr(subject, name), *args), subject)
    subject = make(b"ab")
    subject.extend(subject)
    subject[1:2] = subject
    with memoryview(subject) as view:
        part = view[1::2]
        subject[1] = 5
        print(show(subject.append, 1), part.tolist(), part.obj is subject)
    print(show(subject.pop), part.release(), subject.pop(), show(len, view))

for code in "bBhHiIlLqQfd":
    print(*[show(array, code, [value]) for value in (-1, 200, 70000, 2**32, 2**63, 2**64, 0.1)], sep=" | ")
    maker, args, _ = array(code, [1, 2]).__reduce_ex__(3)
    print(args, maker(*args), maker(array, code, args[2] | 1, args[3]))
text = array("w", "aé")
text.fromunicode("😀")
print(ascii(text), text.tobytes(), show(text.append, "ab"), show(array, "x"), show(array, "i", "a"), show(array, "i", b"a"))

data = bytearray(range(8))
view = memoryview(data)
for code in "bcHiq?ed":
    cast = view.cast(code)
    print(cast.tolist(), cast.shape, cast[::-1].strides, cast.nbytes, show(cast.__setitem__, 0, 2**70), cast == view)
    data[:] = range(8)
view[1:] = view[:-1]
view[::-4] = b"xy"
view.cast("e")[0] = 0.1
print(data, view[::-3].tobytes(), view.hex(" ", 4), list(view[6:]), hash(memoryview(b"abc")[::2]) == hash(b"ac"))
for function, *args in [
    (memoryview, "a"), (view.__getitem__, 8), (view.__getitem__, "a"), (view.__setitem__, slice(2), b"a"), (hash, view),
    (view.toreadonly().__setitem__, 0, 0), (view[::2].cast, "B"), (view[1:].cast, "i"), (view.cast, "z"), (view.index, 2),
    (view.count, 0), (b"".join, [view[:2], array("B", [1])]), (b"".__add__, view[::2]), (data.resize, 1), (bytes, view[::2]),
    (int.from_bytes, view[:2]), (int, memoryview(b"12")), (float, bytearray(b"1.5")),
]:  # fmt: skip
    print(show(function, *args))


class Lender:
    def __buffer__(self, flags):
        print("lend", flags)
        return memoryview(b"lent")

    def __release_buffer__(self, view):
        print("release", view.tobytes())


class Shrinker:
    def __index__(self):
        target.clear()
        return 1


for name, *args in [("count", Shrinker()), ("__setitem__", 1, Shrinker()), ("insert", 2, Shrinker())]:
    target = bytearray(b"abc")
    print(show(getattr(target, name), *args), target)

print(b"ab".partition(bytearray(b"b")), show(array, "i", x=1), b"a" + Lender())
with memoryview(Lender()) as view:
    part = view[1:]
print(bytes(part))
del part
match array("b", [1, 2]), memoryview(b"a"):
    case [first, _], [second]:
        print(first, second)
