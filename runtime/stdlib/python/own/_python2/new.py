"""The old names of the constructors in `types`."""

from types import CodeType as code
from types import FunctionType as function
from types import ModuleType as module

from _py2 import classobj, instance, instancemethod
