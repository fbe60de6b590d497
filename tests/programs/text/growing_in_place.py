"""A string that grows where it is kept leaves every other reference to it as it was."""

total = ""


class Holder:
    def __init__(self):
        self.text = ""


class Watched:
    seen = []

    def __setattr__(self, name, value):
        self.seen.append(getattr(self, name, None))
        object.__setattr__(self, name, value)


class Strict(dict):
    def __setitem__(self, key, value):
        raise KeyError(self[key])


def everywhere(pieces):
    global total
    holder, row, table, shared = Holder(), ["", ""], {"key": ""}, ""
    total = ""
    kept = []

    def add(piece):
        nonlocal shared
        shared += piece

    for index, piece in enumerate(pieces):
        try:
            total += piece
        except TypeError:
            kept.append(total)
            continue
        holder.text += piece
        row[-1] += piece
        table["key"] += piece
        add(piece)
        if index % 17 == 0:
            kept += total, holder.text, row[1], table["key"], shared
    assert total == holder.text == row[1] == table["key"] == shared
    return [len(text) for text in kept], total[-6:], total[len(total) // 2]


print(everywhere(["ab", "c"] * 30))
print(everywhere(["ab", "é", 1, "日本", "😀"] * 12))


def failures():
    holder, row, table = Holder(), ["x" * 40], {"key": "y" * 40}
    holder.text = "z" * 40
    for _ in range(30):
        for piece in ("!", 1):
            try:
                holder.text += piece
            except TypeError:
                pass
            try:
                row[0] += piece
            except TypeError:
                pass
            try:
                table["key"] += piece
            except TypeError:
                pass
    print(holder.text, row, table)
    watched, strict = Watched(), Strict(key="s" * 20)
    watched.text = "w" * 20
    for _ in range(3):
        watched.text += "!"
    print(watched.seen)
    try:
        strict["key"] += "!"
    except KeyError as error:
        print(error, strict)


failures()


def generated():
    text = ""
    for piece in "abé日" * 10:
        before = text
        text = text + piece
        text += text[-1]
        yield len(before), text[len(text) // 2]


print(list(generated())[::7])


def itself():
    holder = Holder()
    holder.text = "ab" * 10
    for _ in range(4):
        holder.text += holder.text
    return len(holder.text), set(holder.text) == {"a", "b"}


print(itself())
