"""Functions may have the names that generated Rust uses for itself."""


def f(args, frame=1):
    return args + frame


def args(f):
    return f(1)


def frame(main):
    return main(f)


print(frame(args), [each.__name__ for each in (f, args, frame)])


def InCell(InItem, Shared, Peek=0):
    InAttribute = Checked = Number = Put = Replaced = Held = Flow = Value = Frame = Known = Ahead = ""
    for Real in InItem:
        InItem[Peek] += Real
        InAttribute += Shared
    return InItem, InAttribute, Checked, Number, Put, Replaced, Held, Flow, Value, Frame, Known, Ahead


print(InCell(["a", "b"], "c"))
