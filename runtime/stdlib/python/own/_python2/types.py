"""Python 2's names for the built-in types."""

from types import (
    BuiltinFunctionType,
    BuiltinMethodType,
    CodeType,
    EllipsisType,
    FrameType,
    FunctionType,
    GeneratorType,
    GetSetDescriptorType,
    LambdaType,
    MemberDescriptorType,
    ModuleType,
    NoneType,
    NotImplementedType,
    TracebackType,
)
from types import MappingProxyType as DictProxyType

import _py2

TypeType = type
ObjectType = object
IntType = int
LongType = _py2.long
FloatType = float
BooleanType = bool
ComplexType = complex
StringType = str
UnicodeType = _py2.unicode
StringTypes = (StringType, UnicodeType)
BufferType = _py2.buffer
TupleType = tuple
ListType = list
DictType = DictionaryType = dict
ClassType = _py2.classobj
InstanceType = _py2.instance
MethodType = UnboundMethodType = _py2.instancemethod
FileType = _py2.file
XRangeType = range
SliceType = slice
