"""Python 2's `md5`."""

from _python2.hashlib import md5

new = md5
blocksize = 1
digest_size = 16
