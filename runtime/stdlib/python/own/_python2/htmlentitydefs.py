"""Python 2's `htmlentitydefs`."""

from html.entities import codepoint2name, name2codepoint

entitydefs = {name: chr(code) if code < 256 else f"&#{code};" for name, code in name2codepoint.items()}
