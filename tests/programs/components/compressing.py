import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from compression import zstd

DATA = b"".join(b"%d squared is %d\n" % (n, n * n) for n in range(2500))
DELTA = [{"id": lzma.FILTER_DELTA, "dist": 2}, {"id": lzma.FILTER_X86}, {"id": lzma.FILTER_LZMA2, "preset": 0}]

for packer, unpacker in (
    (zlib.compressobj(9, wbits=-12, zdict=b"squared"), zlib._ZlibDecompressor(-12, b"squared")),
    (zlib.compressobj(1), zlib._ZlibDecompressor()),
    (bz2.BZ2Compressor(1), bz2.BZ2Decompressor()),
    (lzma.LZMACompressor(check=lzma.CHECK_SHA256, preset=0), lzma.LZMADecompressor()),
    (lzma.LZMACompressor(lzma.FORMAT_ALONE, preset=0), lzma.LZMADecompressor()),
    (lzma.LZMACompressor(lzma.FORMAT_RAW, filters=DELTA), lzma.LZMADecompressor(lzma.FORMAT_RAW, filters=DELTA)),
):
    packed = packer.compress(DATA[:100]) + packer.compress(bytearray(DATA[100:])) + packer.flush()
    parts = [unpacker.decompress(packed[:-50], 10), unpacker.decompress(packed[-50:] + b"rest", 10)]
    while not unpacker.eof:
        parts.append(unpacker.decompress(b"", 20000))
    print(len(packed), len(parts), b"".join(parts) == DATA, unpacker.unused_data, getattr(unpacker, "check", None))

packer, unpacker = zlib.compressobj(zdict=b"share"), zlib.decompressobj(zdict=b"share")
start = packer.compress(b"shared ") + packer.flush(zlib.Z_SYNC_FLUSH)
print(unpacker.decompress(start, 3), len(unpacker.unconsumed_tail), unpacker.flush())
for ending in (b"one", b"two"):
    branch, reader = packer.copy(), unpacker.copy()
    print(reader.decompress(branch.compress(ending) + branch.flush() + b"!"), reader.eof, reader.unused_data)
print(zlib.crc32(DATA), zlib.crc32(b"a", -1), zlib.adler32(DATA, 7), gzip.decompress(gzip.compress(DATA) * 2) == DATA * 2)

known = zstd.ZstdDict(DATA[:500], is_raw=True)
for way in (None, known, known.as_prefix):
    packed = zstd.compress(DATA, options={zstd.CompressionParameter.checksum_flag: 1}, zstd_dict=way)
    print(zstd.get_frame_info(packed), zstd.get_frame_size(packed) == len(packed), zstd.decompress(packed, way) == DATA)

with zipfile.ZipFile(stored := io.BytesIO(), "w") as archive:
    for method in (zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA):
        archive.writestr(str(method), DATA[:999], method)
with zipfile.ZipFile(stored) as archive:
    print([(entry.compress_size, archive.read(entry) == DATA[:999]) for entry in archive.infolist()])

for attempt in (
    lambda: zlib.decompress(b"nonsense"),
    lambda: zlib.decompress(zlib.compress(DATA)[:-9]),
    lambda: zlib.compress(b"", 10),
    lambda: zlib.decompressobj(-1),
    lambda: zstd.decompress(b"nonsense"),
    lambda: bz2.decompress(b"nonsense"),
    lambda: lzma.decompress(b"nonsense" * 3),
    lambda: lzma.compress(b"", filters=[{"id": lzma.FILTER_LZMA2, "colour": 1}]),
):
    try:
        attempt()
    except (zlib.error, lzma.LZMAError, zstd.ZstdError, OSError, ValueError) as error:
        print(type(error).__name__, error)
