# The exception classes are made late, and nothing here has asked for one before.
print(ValueError.__mro__[1], exit)
