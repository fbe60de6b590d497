import bcrypt
from rpds import HashTrieMap, List

hashed = bcrypt.hashpw(b"secret", b"$2b$04$abcdefghijklmnopqrstuu")
print(hashed, bcrypt.checkpw(b"wrong", hashed))
first = HashTrieMap({"a": 1})
print(first, sorted(first.insert((1, 2), [3]).items(), key=str), List([1, 2]).push_front(0))
