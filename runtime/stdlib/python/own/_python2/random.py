"""Random numbers, in the sequences that Python 2.7 gives for a seed."""

import _random
import math as _math
import random as _modern

import _py2

from _python2._hints import Any

_METHODS = """
    seed random uniform randint choice sample randrange shuffle normalvariate lognormvariate expovariate
    vonmisesvariate gammavariate triangular gauss betavariate paretovariate weibullvariate getstate setstate
    jumpahead getrandbits
""".split()
__all__ = ["Random", "SystemRandom", "WichmannHill", *_METHODS]

BPF = 53
RECIP_BPF = 2.0**-BPF
_WORD = 2**64


def _old_hash(value: Any) -> int:
    """Python 2.7's hash of the usual seeds, without its sign."""
    if isinstance(value, str) and value:
        code = ord(value[0]) << 7
        for char in value:
            code = (code * 1000003 ^ ord(char)) % _WORD
        return code ^ len(value)
    if isinstance(value, float) and _math.isfinite(value) and not value.is_integer():
        fraction, exponent = _math.frexp(value)
        low, high = _math.modf(fraction * 2.0**31)
        return (int(high) + int(low * 2.0**31) + (exponent << 15)) % _WORD
    if isinstance(value, tuple):
        code, factor = 0x345678, 1000003
        for left, item in zip(range(len(value) - 1, -1, -1), value, strict=True):
            code = (code ^ _old_hash(item)) * factor % _WORD
            factor += 82520 + 2 * left
        return (code + 97531) % _WORD
    return hash(value) % _WORD


def _signed(word: int) -> int:
    return word - _WORD if word >= _WORD // 2 else word


def _whole(value: Any, name: str) -> int:
    if int(value) != value:
        raise ValueError(f"non-integer {name} for randrange()")
    return int(value)


class Random(_random.Random):
    VERSION = 3

    def __new__(cls, /, *args: Any, **keywords: Any) -> Any:
        return super().__new__(cls)

    def __init__(self, x: Any = None) -> None:
        self.seed(x)

    def seed(self, a: Any = None) -> None:
        super().seed(a if a is None or isinstance(a, int) else _old_hash(a))
        self.gauss_next = None

    def getstate(self) -> Any:
        return self.VERSION, tuple(map(_py2.long, super().getstate())), self.gauss_next

    def setstate(self, state: Any) -> None:
        version, words, self.gauss_next = state
        if version not in (2, 3):
            raise ValueError(f"state with version {version} passed to Random.setstate() of version {self.VERSION}")
        super().setstate(tuple([word % 2**32 for word in words]))

    def jumpahead(self, n: Any) -> None:
        from _sha2 import sha512

        mix = int(sha512(_py2.to_bytes(repr(n) + repr(self.getstate()))).hexdigest(), 16)
        words = list(super().getstate()[:-1])
        for i in range(len(words) - 1, 1, -1):
            words[i], words[mix % i] = words[mix % i], words[i]
        words = [(word + i + 1 if i else word) % 2**32 for i, word in enumerate(words)]
        words[0] = words[0] + 1 & 0xFFFFFFFF if any(words[1:]) else 0x80000000
        super().setstate((*words, len(words)))

    def __reduce__(self) -> Any:
        return self.__class__, (), self.getstate()

    def __getstate__(self) -> Any:
        return self.getstate()

    def __setstate__(self, state: Any) -> None:
        self.setstate(state)

    def getrandbits(self, k: int, /) -> int:
        if k <= 0:
            raise ValueError("number of bits must be greater than zero")
        return _py2.long(super().getrandbits(k))

    def _randbelow(self, n: int) -> int:
        if n < 1 << BPF:
            return int(self.random() * n)
        bits = int(1.00001 + _math.log(n - 1, 2.0))
        while (drawn := self.getrandbits(bits)) >= n:
            pass
        return drawn

    def randrange(self, start: Any, stop: Any = None, step: Any = 1) -> int:
        if type(start) is not int:
            start = _whole(start, "arg 1")
        if stop is None:
            if start <= 0:
                raise ValueError("empty range for randrange()")
            return self._randbelow(start)
        if type(stop) is not int:
            stop = _whole(stop, "stop")
        if step == 1:
            if stop <= start:
                raise ValueError(f"empty range for randrange() ({start},{stop}, {stop - start})")
            return start + self._randbelow(stop - start)
        step = _whole(step, "step")
        if step == 0:
            raise ValueError("zero step for randrange()")
        count = -((start - stop) // step)
        if count <= 0:
            raise ValueError("empty range for randrange()")
        return start + step * self._randbelow(count)

    def randint(self, a: Any, b: Any) -> int:
        return self.randrange(a, b + 1)

    def choice(self, seq: Any) -> Any:
        return seq[int(self.random() * len(seq))]

    def shuffle(self, x: Any, random: Any = None) -> None:
        random = random or self.random
        for i in range(len(x) - 1, 0, -1):
            j = int(random() * (i + 1))
            x[i], x[j] = x[j], x[i]

    def sample(self, population: Any, k: int) -> list[Any]:
        size = len(population)
        if not 0 <= k <= size:
            raise ValueError("sample larger than population")
        # Which of the two methods is used decides the sequence.
        if size <= 21 + (4 ** _math.ceil(_math.log(k * 3, 4)) if k > 5 else 0) or hasattr(population, "keys"):
            pool, chosen = list(population), []
            for _ in range(k):
                at = int(self.random() * len(pool))
                chosen.append(pool[at])
                pool[at] = pool[-1]
                pool.pop()
            return chosen
        if not hasattr(population, "__getitem__"):
            population = tuple(population)
        places: dict[int, None] = {}
        while len(places) < k:
            places[int(self.random() * size)] = None
        return [population[at] for at in places]

    def paretovariate(self, alpha: float) -> float:
        return 1.0 / (1.0 - self.random()) ** (1.0 / alpha)

    def gammavariate(self, alpha: float, beta: float) -> float:
        if alpha == 1.0 and beta > 0.0:
            while (drawn := self.random()) <= 1e-7:
                pass
            return -_math.log(drawn) * beta
        return _modern.Random.gammavariate(self, alpha, beta)

    uniform = _modern.Random.uniform
    triangular = _modern.Random.triangular
    normalvariate = _modern.Random.normalvariate
    lognormvariate = _modern.Random.lognormvariate
    expovariate = _modern.Random.expovariate
    vonmisesvariate = _modern.Random.vonmisesvariate
    gauss = _modern.Random.gauss
    betavariate = _modern.Random.betavariate
    weibullvariate = _modern.Random.weibullvariate


class WichmannHill(Random):
    """The generator of Python 2.2 and before: algorithm AS 183, the sum of three small congruential ones."""

    VERSION = 1
    _PARTS = (171, 30269), (172, 30307), (170, 30323)

    def seed(self, a: Any = None) -> None:
        rest = _modern.getrandbits(128) if a is None else a if isinstance(a, int) else _signed(_old_hash(a))
        state = []
        for _, modulus in self._PARTS:
            rest, part = divmod(rest, modulus - 1)
            state.append(int(part) + 1)
        self.setstate((self.VERSION, tuple(state), None))

    def random(self) -> float:
        self._advance(1)
        x, y, z = (part / modulus for part, (_, modulus) in zip(self._seed, self._PARTS, strict=True))
        return (x + y + z) % 1.0

    def _advance(self, n: Any) -> None:
        if n < 0:
            raise ValueError("n must be >= 0")
        pairs = zip(self._seed, self._PARTS, strict=True)
        self._seed: Any = tuple(int(part * pow(factor, n, modulus) % modulus) for part, (factor, modulus) in pairs)

    jumpahead = _advance

    def getstate(self) -> Any:
        return self.VERSION, self._seed, self.gauss_next

    def setstate(self, state: Any) -> None:
        if state[0] != self.VERSION:
            raise ValueError(f"state with version {state[0]} passed to Random.setstate() of version {self.VERSION}")
        _, self._seed, self.gauss_next = state

    def _randbelow(self, n: int) -> int:
        return int(self.random() * n)


class SystemRandom(Random):
    random = _modern.SystemRandom.random
    getstate = setstate = _modern.SystemRandom._notimplemented

    def getrandbits(self, k: int, /) -> int:
        return _py2.long(_modern.SystemRandom.getrandbits(self, k))

    def seed(self, a: Any = None) -> None:
        self.gauss_next = None

    jumpahead = seed


_inst = Random()
globals().update({name: getattr(_inst, name) for name in _METHODS})
