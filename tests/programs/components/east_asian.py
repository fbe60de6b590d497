# the whole library
import codecs
import io

TEXT = "a日本\n語¥~‾\\é丂ｱ한똠们〜€\U0001f600"

for encoding in ("shift_jis", "cp932", "euc_jp", "iso2022_jp", "iso2022_jp_ext", "gbk", "gb18030", "hz", "big5", "euc_kr"):
    data = TEXT.encode(encoding, "replace")
    decoder = codecs.getincrementaldecoder(encoding)()
    text = "".join(decoder.decode(bytes([byte])) for byte in data)
    print(encoding, data.hex(), text, text == codecs.getreader(encoding)(io.BytesIO(data)).read())
    print(ascii(b"\x81 a\xff\xff\x8f\xa1".decode(encoding, "backslashreplace")), "☃".encode(encoding, "xmlcharrefreplace"))

with open("korean.txt", "w+", encoding="iso2022_kr") as file:
    file.write("한글\n둘째 line\n")
    file.seek(0)
    print(file.readline(), file.read())

for attempt in (lambda: "a☃".encode("sjis"), lambda: b"a\xb0".decode("gb2312"), lambda: b"\x1b(Z".decode("iso-2022-jp")):
    try:
        attempt()
    except UnicodeError as error:
        print(error)
