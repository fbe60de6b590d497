# vim: set fileencoding=latin-1 :
"""A file saved as Latin-1, whose last line has no end."""
print repr('café'), repr(u'café'), 'café'.decode('latin-1') == u'café'
print u'café'.encode('utf-8')