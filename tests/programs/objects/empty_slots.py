"""getattr and hasattr on a slot without a value, with __getattr__ and without."""


class Plain:
    __slots__ = ("value",)


class Lazy(Plain):
    def __getattr__(self, name):
        if name != "value":
            raise AttributeError(name)
        return "made"


full = Plain()
full.value = None
for _ in range(40):
    answers = [(getattr(it, "value", "default"), hasattr(it, "value")) for it in (Plain(), Lazy(), full)]
print(answers)
