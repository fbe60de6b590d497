"""Keys and values of each type in the registry."""

import os
import winreg

NAME = rf"Software\ophid test {os.getpid()}"
VALUES: list[tuple[str, int, object]] = [
    ("big", winreg.REG_QWORD, 2**64 - 1),
    ("bytes", winreg.REG_BINARY, b"a\0b" * 200),
    ("cut", winreg.REG_SZ, "before\0after"),
    ("empty", winreg.REG_BINARY, None),
    ("list", winreg.REG_MULTI_SZ, ["a", "", "é"]),
    ("number", winreg.REG_DWORD, 2**31),
    ("pattern", winreg.REG_EXPAND_SZ, "%GREETING%!"),
]

with winreg.CreateKey(winreg.HKEY_CURRENT_USER, NAME) as key:
    for name, kind, content in VALUES:
        winreg.SetValueEx(key, name, 0, kind, content)
    winreg.SetValue(key, "child", winreg.REG_SZ, "plain")
    print(winreg.QueryInfoKey(key)[:2], winreg.EnumKey(key, 0), winreg.QueryValue(key, "child"))
    for name, content, kind in sorted(winreg.EnumValue(key, index) for index in range(len(VALUES))):
        print(name, kind, ascii(content)[:40], winreg.QueryValueEx(key, name) == (content, kind))

    os.environ["GREETING"] = "hello"
    print(winreg.ExpandEnvironmentStrings(winreg.QueryValueEx(key, "pattern")[0]))

    for kind, content in (winreg.REG_DWORD, -1), (winreg.REG_DWORD, "1"), (winreg.REG_BINARY, "text"):
        try:
            winreg.SetValueEx(key, "bad", 0, kind, content)
        except (OverflowError, TypeError, ValueError) as error:
            print(type(error).__name__, error)
    winreg.DeleteKey(key, "child")

print(bool(key), key.handle)
winreg.DeleteKey(winreg.HKEY_CURRENT_USER, NAME)
try:
    winreg.OpenKey(winreg.HKEY_CURRENT_USER, NAME)
except FileNotFoundError as error:
    print(error.errno, error.winerror)
