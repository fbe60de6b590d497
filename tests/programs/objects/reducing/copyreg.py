"""The few names that `object.__reduce_ex__` takes from the standard module."""

__newobj__, __newobj_ex__ = "new", "new_ex"
def _reduce_ex(instance, protocol): return "old", protocol
def _slotnames(cls): return list(getattr(cls, "__slots__", ()))
