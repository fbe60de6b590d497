"""Strings that grow in place, a bytearray that loses its front, and a BytesIO that shares its bytes stay apart."""

import io


def rebinding(pieces):
    text, kept = "é" * 40, []
    for index, piece in enumerate(pieces):
        text = text + piece
        kept.append(text if index % 7 == 0 else text[len(text) // 2] + text[-1])
    return kept


def generating(pieces):
    text = "é" * 40
    for index, piece in enumerate(pieces):
        text += piece
        text = text + text[:1] * (index % 2)
        yield text if index % 7 == 0 else text[len(text) // 2] + text[-1]


def inspected(pieces):
    text = "ab" * 9
    for piece in pieces:
        text += locals()["text"][:1] + piece
    try:
        text += 1
    except TypeError:
        return text


class Reflected:
    def __radd__(self, other):
        return f"reflected {len(other)}"


def mixed(first, second):
    kept = first
    first = first + second
    yield kept, first


pieces = ["a", "é", "世界", "😀x"] * 60
for kept in rebinding(pieces), list(generating(pieces)), [inspected(pieces)]:
    print(sum(map(len, kept)), sum(ord(it) * place for place, it in enumerate("".join(kept))))
print(*mixed([1], [2]), *mixed("ab", Reflected()), *mixed(1.5, 2), *mixed(2**80, 2**80))

queue, model = bytearray(range(200)), list(range(200))
for step in range(300):
    for buffer in queue, model:
        del buffer[: step % 5]
        buffer.extend(bytes([step % 251]) * (step % 4))
        buffer[:2] = [9] if step % 3 else [7, 8, 9]
        buffer.insert(3, buffer.pop(0))
        buffer.append(step % 256)
        if step % 50 == 0:
            buffer *= 2
            del buffer[::9]
    assert list(queue) == list(memoryview(queue)) == [queue[index] for index in range(len(queue))] == model
print(len(queue), queue[:8])
with memoryview(queue):
    try:
        del queue[:1]
    except BufferError as error:
        print(error)

data = bytes(range(256)) * 4
stream = io.BytesIO(data)
print(stream.read() is data, stream.getvalue() is data, stream.seek(0, 2))
stream.write(b"tail")
first = stream.getvalue()
stream.seek(0)
stream.write(b"head")
second = stream.getvalue()
with stream.getbuffer() as view:
    view[4] = 99
    third = stream.getvalue()
    view[5] = 99
stream.getvalue()
stream.truncate(600)
print(*[(len(it), it[:6]) for it in (data, first, second, third, stream.getvalue())], stream.readline())
text = "x" * 50
print(("%s" % text) is text, "{}".format(text) is text, "%s" % (text,) == text, data <= data, text < text)
