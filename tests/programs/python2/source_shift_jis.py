# coding: shift_jis
"""A file saved as Shift_JIS with CRLF. The second byte of some characters is a backslash."""
print repr('表'), repr(u'ソ表'), \
    repr("""能
""")
exec '# coding: latin-1\nprint repr("\xe9"), repr(u"\xe9")'
exec '# coding: utf-8\nprint repr("\xc3\xa9\xff"), repr(u"\xc3\xa9")'
exec u'print repr("表"), repr(u"表")'
