"""The executable asks for long paths, as CPython's does."""

import ctypes
from ctypes import wintypes

kernel = ctypes.WinDLL("kernel32")
kernel.FindResourceW.restype = kernel.LoadResource.restype = ctypes.c_void_p
MANIFEST, OF_EXECUTABLE = ctypes.c_void_p(24), ctypes.c_void_p(1)
found = wintypes.HANDLE(kernel.FindResourceW(None, OF_EXECUTABLE, MANIFEST))
text = ctypes.string_at(kernel.LoadResource(None, found), kernel.SizeofResource(None, found))
print(b">true</longPathAware>" in text, b"{8e0f7a12-bfb3-4fe8-b9a5-48fd50a15a9a}" in text, text.strip()[-11:])

# As click does.
try:
    from ctypes import pythonapi
except ImportError:
    pass
else:
    pythonapi.PyObject_GetBuffer
