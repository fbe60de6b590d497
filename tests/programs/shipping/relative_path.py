"""A relative path leads to an embedded file as an absolute one does."""

import os

own = os.path.relpath(__file__)
print(os.path.isabs(own), os.path.isfile(own), os.path.basename(own) in os.listdir(os.path.dirname(own)))
with open(own) as source:
    print(source.readline(), end="")
