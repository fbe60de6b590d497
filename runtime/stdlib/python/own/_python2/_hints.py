"""Names for annotations, without the time that it takes to import `typing`."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator
    from typing import Any, NoReturn
else:
    Any = Callable = Iterable = Iterator = NoReturn = object
