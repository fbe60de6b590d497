"""Python 2's `sha`."""

from _python2.hashlib import sha1 as sha

new = sha
blocksize = 1
digest_size = digestsize = 20
