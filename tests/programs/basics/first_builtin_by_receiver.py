# The exception classes are made late, and nothing here has asked for one before.
print(print.__self__.KeyError)
