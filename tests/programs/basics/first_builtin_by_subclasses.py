# The exception classes are made late, and nothing here has asked for one before.
print(any(found.__name__ == "BaseException" for found in object.__subclasses__()))
