# The exception classes are made late, and nothing here has asked for one before.
print("KeyError" in (lambda: 0).__builtins__)
