# The exception classes are made late, and nothing here has asked for one before.
print("KeyError" in vars(__builtins__), "help" in dir(__builtins__))
