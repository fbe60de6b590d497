"""The stream classes of `codecs`."""

import _py2

from _python2._hints import Any


class Codec(metaclass=_py2.classobj):
    def encode(self, input: Any, errors: str = "strict") -> tuple[Any, int]:
        raise NotImplementedError

    def decode(self, input: Any, errors: str = "strict") -> tuple[Any, int]:
        raise NotImplementedError


class _Wrapper(metaclass=_py2.classobj):
    stream: Any

    def __getattr__(self, name: str) -> Any:
        if name == "stream":
            raise AttributeError(name)
        return getattr(self.stream, name)

    def __enter__(self) -> Any:
        return self

    def __exit__(self, *details: object) -> None:
        self.stream.close()


class _Lines(_Wrapper):
    def __iter__(self) -> Any:
        return self

    def next(self) -> Any:
        if line := self.readline():
            return line
        raise StopIteration

    def readlines(self, sizehint: int | None = None, keepends: bool = True) -> list[Any]:
        return self.read().splitlines(keepends)


class StreamWriter(Codec, _Wrapper):
    def __init__(self, stream: Any, errors: str = "strict") -> None:
        self.stream = stream
        self.errors = errors

    def write(self, object: Any) -> None:
        self.stream.write(self.encode(object, self.errors)[0])

    def writelines(self, list: Any) -> None:
        self.write("".join(list))

    def reset(self) -> None:
        pass

    def seek(self, offset: int, whence: int = 0) -> None:
        self.stream.seek(offset, whence)
        if offset == whence == 0:
            self.reset()


class StreamReader(Codec, _Lines):
    def __init__(self, stream: Any, errors: str = "strict") -> None:
        self.stream = stream
        self.errors = errors
        self.reset()

    def reset(self) -> None:
        self.bytebuffer = self.charbuffer = ""

    def _fill(self, size: int) -> bool:
        """Decodes more of the stream, and tells whether there was more."""
        data = self.stream.read() if size < 0 else self.stream.read(size)
        self.bytebuffer += data
        text, used = self.decode(self.bytebuffer, self.errors)
        self.bytebuffer = self.bytebuffer[used:]
        self.charbuffer += text
        return bool(data)

    def _take(self, count: int) -> Any:
        text, self.charbuffer = self.charbuffer[:count], self.charbuffer[count:]
        return text

    def read(self, size: int = -1, chars: int = -1, firstline: bool = False) -> Any:
        wanted = size if chars < 0 else chars
        while not 0 <= wanted <= len(self.charbuffer) and self._fill(size):
            pass
        return self._take(len(self.charbuffer) if wanted < 0 else wanted)

    def readline(self, size: int | None = None, keepends: bool = True) -> Any:
        step = 72
        while True:
            line = (self.charbuffer.splitlines(True) or [self.charbuffer])[0]
            # A line feed may yet follow a carriage return.
            is_whole = len(line) < len(self.charbuffer) or line.endswith("\n")
            if is_whole or (size is not None and 0 <= size <= len(line)) or not self._fill(step):
                break
            step *= 2
        line = self._take(len(line) if size is None or size < 0 else min(size, len(line)))
        return line if keepends or not line else line.splitlines()[0]

    def seek(self, offset: int, whence: int = 0) -> None:
        self.stream.seek(offset, whence)
        self.reset()


class StreamReaderWriter(_Lines):
    encoding = "unknown"

    def __init__(self, stream: Any, Reader: Any, Writer: Any, errors: str = "strict") -> None:
        self.stream = stream
        self.reader = Reader(stream, errors)
        self.writer = Writer(stream, errors)
        self.errors = errors

    def read(self, size: int = -1) -> Any:
        return self.reader.read(size)

    def readline(self, size: int | None = None) -> Any:
        return self.reader.readline(size)

    def write(self, data: Any) -> None:
        self.writer.write(data)

    def writelines(self, list: Any) -> None:
        self.write("".join(list))

    def reset(self) -> None:
        self.reader.reset()
        self.writer.reset()

    def seek(self, offset: int, whence: int = 0) -> None:
        self.reader.seek(offset, whence)
        if offset == whence == 0:
            self.writer.reset()


class StreamRecoder(StreamReaderWriter):
    data_encoding = file_encoding = "unknown"

    def __init__(self, stream: Any, encode: Any, decode: Any, Reader: Any, Writer: Any, errors: str = "strict") -> None:
        StreamReaderWriter.__init__(self, stream, Reader, Writer, errors)
        self.encode = encode
        self.decode = decode

    def read(self, size: int = -1) -> Any:
        return self.encode(self.reader.read(size), self.errors)[0]

    def readline(self, size: int | None = None) -> Any:
        return self.encode(self.reader.readline(size), self.errors)[0]

    def write(self, data: Any) -> None:
        self.writer.write(self.decode(data, self.errors)[0])
