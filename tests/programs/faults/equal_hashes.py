"""A search among keys with one hash goes on after each comparison, and starts again only if the dict has changed."""


class Key:
    on_compare = None

    def __init__(self, number):
        self.number = number

    def __hash__(self):
        return 7

    def __eq__(self, other):
        action, Key.on_compare = Key.on_compare, None
        if action:
            action()
        return self.number == other.number


for count in 3, 8, 9, 300:
    table = {Key(number): number for number in range(count)}
    for number in range(0, count, 3):
        del table[Key(number)]
    print(count, len(table), all(table.get(Key(number)) == (number if number % 3 else None) for number in range(count)))
    Key.on_compare = lambda: table.update({Key(-number): -number for number in range(1, 40)})
    print(table[Key(-39)], len(table))
    Key.on_compare = table.clear
    print(table.get(Key(-20)), len(table))
