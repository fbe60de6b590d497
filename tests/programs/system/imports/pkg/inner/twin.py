from . import leaf

try:
    from .leaf import VALUE
except ImportError as error:
    print(error.msg.rpartition(" (")[0])
