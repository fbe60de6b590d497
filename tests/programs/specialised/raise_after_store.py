"""A small method that stores and then raises does each once."""


class Meter:
    def __init__(self):
        self.closed = False
        self.count = 0

    def close(self):
        if not self.closed:
            self.closed = True
            raise OSError("first close")

    def tick(self):
        self.count += 1
        if self.count > 2:
            raise OverflowError(self.count)

    def push(self, items):
        items.append(self.count)
        raise LookupError


def attempts():
    meter, items = Meter(), []
    for _ in range(4):
        try:
            meter.close()
        except OSError as error:
            print(error)
        try:
            meter.tick()
        except OverflowError as error:
            print(error)
        try:
            meter.push(items)
        except LookupError:
            print(items)


attempts()
