import copyreg


class Plain:
    def __init__(self): self.a = 1
class Slots:
    __slots__ = ("a", "b")
    __init__ = Plain.__init__
class Items(list): pass
class Table(dict): pass
class Positional:
    def __getnewargs__(self): return (1,)
    def __getstate__(self): return "state"
class Keywords:
    def __getnewargs_ex__(self): return (1,), {"b": 2}
class Wrong:
    def __getnewargs__(self): return [1]
class Own:
    def __reduce__(self): return "own"

for instance in Plain(), Slots(), Items([1]), Table(a=1), Positional(), Keywords(), Wrong(), Own(), property(), copyreg:
    try:
        print([list(part) if hasattr(part, "__next__") else part for part in instance.__reduce_ex__(2)])
    except TypeError as error:
        print(error)
print(Plain().__reduce__(), Plain().__reduce_ex__(1), object().__getstate__(), len.__reduce__(), list.append.__reduce__())
