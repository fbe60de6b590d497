"""Lets a variable of an adapter be the very variable of another module, so that assignments reach that one."""

import sys

from _python2._hints import Any, Callable

ModuleType = type(sys)


def computed(
    module: Any,
    name: str,
    read: Callable[[], Any],
    write: Callable[[Any], None] | None = None,
    delete: Callable[[], None] | None = None,
) -> None:
    """Makes `name` a property of `module`."""
    if type(module) is ModuleType:
        module.__class__ = type("module", (ModuleType,), {"__module__": "builtins", "__slots__": ()})

    # Programs make modules of their own by calling `type(sys)`, and those must stay ordinary.
    def get(self: Any) -> Any:
        if self is module:
            return read()
        if name not in vars(self):
            raise AttributeError(f"'module' object has no attribute '{name}'")
        return vars(self)[name]

    def assign(self: Any, value: Any) -> None:
        if self is module and write:
            write(value)
        vars(self)[name] = value

    def remove(self: Any) -> None:
        if self is module and delete:
            delete()
        vars(self).pop(name, None)

    setattr(type(module), name, property(get, assign, remove))
    # `dir` and `import *` look for names here.
    vars(module)[name] = read()


def share(module: Any, owner: Any, names: str) -> None:
    """Makes each of `names` in `module` stand for the attribute of `owner`."""

    def share_one(name: str) -> None:
        computed(
            module,
            name,
            lambda: getattr(owner, name),
            lambda value: setattr(owner, name, value),
            lambda: delattr(owner, name),
        )

    for name in names.split():
        share_one(name)
