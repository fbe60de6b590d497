"""Memory views of any number of dimensions, and buffers that are in use."""


def attempt(function, *args):
    try:
        result = function(*args)
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    return result.tolist() if isinstance(result, memoryview) else result


data = bytearray(range(24))
flat = memoryview(data)
grid, cube, scalar = flat.cast("B", (4, 6)), flat.cast("H", [2, 3, 2]), flat[:4].cast("I", ())
for view in grid, grid[::-2], grid[1:2], grid[:0], cube, scalar:
    print(view.ndim, view.shape, view.strides, view.nbytes, view.c_contiguous, view.f_contiguous, view.contiguous)
    print(view.tolist(), view.hex(), view.tobytes("F").hex(), view == view, view == flat, attempt(len, view))
    print(attempt(list, view), attempt(view.cast, "B"), sep="\n")
for view in grid, cube, scalar:
    for key in 0, (), ..., (1, -1), (1, 2, 1), (1, 9), slice(1, None), (slice(1), slice(1)), "x":
        print(view.ndim, key, attempt(view.__getitem__, key))
grid[1, 2], cube[1, 0, 1], scalar[()] = 200, 0x4141, 0
flat[4:8] = flat[3:7]
flat[::-6] = b"wxyz"
print(data, attempt(grid.__setitem__, slice(1), b"abcdef"), attempt(grid.cast, "B", (6, 4)))
for shape in (5, 5), (0,), (2.0,), (2**62, 4), (1,) * 65, 24:
    print(attempt(flat.cast, "B", shape))

lent = flat.__buffer__(0)
print(attempt(flat.release), memoryview(flat).release())
lent.release()
print(attempt(flat.release), attempt(len, flat), attempt(data.clear))


class Clearing:
    def __init__(self, target):
        self.target = target

    def __buffer__(self, flags):
        self.target.clear()
        return memoryview(b"a")


text = bytearray(b"banana")
for method in text.find, text.count, text.split, text.__contains__:
    print(attempt(method, Clearing(text)))
print(attempt(text.join, (text.clear() for _ in "x")))
pieces = [b"x"]
pieces += [Clearing(pieces), b"y"]
print(attempt(b"".join, pieces))
