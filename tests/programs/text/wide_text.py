"""Long text beyond ASCII agrees with the list of its characters."""

import random
import zlib

random.seed(5)
for alphabet in ["abé ", "aßİıǅΣς ", "日本語a", "a😀é\ud800", "ǆﬁŉΐ'x1"]:
    digest = 0
    for size in [0, 1, 15, 16, 17, 63, 64, 65, 127, 128, 129, 1000]:
        characters = random.choices(alphabet, k=size)
        text = "".join(characters)
        assert list(text[::-1]) == characters[::-1] == list(reversed(text))
        for _ in range(size and 60):
            start, stop = sorted(random.choices(range(size), k=2))
            assert text[start] == characters[start] and text[start - size] == characters[start]
            assert list(text[start:stop]) == characters[start:stop]
            assert text.find(characters[stop], start) == characters.index(characters[stop], start)
            assert text.rfind(characters[start], 0, stop + 1) == stop - characters[stop::-1].index(characters[start])
        table = {ord(alphabet[0]): "<é>", ord(alphabet[1]): None, ord(alphabet[2]): 0x1F600}
        results = [text.upper(), text.lower(), text.title(), text.swapcase(), text.casefold(), text.capitalize()]
        results += [text.translate(table), text.replace(alphabet[1], "é日"), text.replace(alphabet[0], "", 3), "é".join(text)]
        digest = zlib.crc32(ascii([(len(result), result) for result in results]).encode(), digest)
    print(digest)
