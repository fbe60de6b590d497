import io

import msgpack
import ujson
import zstandard

data = {"a": [1, -2, 3.5, None], "b": {"c": "ü" * 3}, "d": 2**40}
packed = msgpack.packb(data)
print(packed, msgpack.Packer.__module__, list(msgpack.Unpacker(io.BytesIO(packed * 2))) == [data, data])
print(ujson.dumps(data, sort_keys=True), ujson.loads(ujson.dumps(data)) == data)
sink = io.BytesIO()
with zstandard.ZstdCompressor().stream_writer(sink, closefd=False) as writer:
    writer.write(packed * 100)
print(zstandard.backend, zstandard.ZstdDecompressor().stream_reader(sink.getvalue()).read() == packed * 100)
