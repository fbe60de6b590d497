"""An exception that ends the program."""


def fail():
    try:
        int("x")
    except ValueError as error:
        raise RuntimeError("cannot go on") from error


print("before")
fail()
