# The modules for numbers and containers.
import abc, array, collections, copy, decimal, fractions, functools, heapq, itertools, math, numbers, operator
import random, sets, struct, types, UserDict, UserList, weakref


def show(*values):
    print " ".join(map(repr, values))


def fails(function, *args):
    try:
        function(*args)
    except Exception, error:
        print type(error).__name__, error


show(math.floor(-2.5), math.ceil(-0.5), math.floor(3), math.ceil(float("inf")), math.factorial(5.0), hasattr(math, "inf"))
fails(math.sqrt, -1)
show(operator.div(7, 2), operator.idiv(7.0, 2), operator.getslice("abcd", 1, 3), operator.isMappingType({}), operator.repeat("a", 2))
show(list(itertools.imap(None, "ab", [1, 2, 3])), list(itertools.izip_longest("a", "bc")), itertools.count(3).next())
show(fractions.Fraction(1, 3) / 2, fractions.gcd(12, -18), decimal.Decimal(1) / 8, isinstance(1L, numbers.Integral))
show(heapq.nsmallest(2, [3, None, 1]), functools.reduce(operator.add, "abc"), types.StringTypes)

for seed in 42, "text", 1.5, (1, "a"), 10**30:
    random.seed(seed)
    show(random.random(), random.randint(1, 100), random.choice("abcdef"), random.randrange(10**20), random.randrange(9, 0, -2))
cards = range(8)
random.shuffle(cards)
show(cards, random.sample(cards, 3), random.sample(xrange(1000), 3), random.getrandbits(8))
print random.gauss(0, 1), random.expovariate(2), random.betavariate(1, 2), random.paretovariate(3), random.uniform(1, 2)
random.jumpahead(7)
show(random.random())

show(struct.pack("<h3sc", -2, "\xe9bcd", "x"), struct.unpack(">H2s", "\1\2\xe9b"), struct.Struct("B").unpack_from("ab", 1))
fails(struct.unpack, "i", "a")
samples = array.array("h", "\1\0\2\0\3\0")
letters = array.array("c", "abc")
letters.append("d")
letters[0] = "\xe9"
show(samples, samples[::2].tostring(), letters, letters[1], letters[2:], list(letters), letters.typecode)

ordered = collections.OrderedDict([("b", 1), ("a", 2)])
Point = collections.namedtuple("Point", "x y")
show(ordered, ordered.keys(), ordered.iteritems().next(), ordered.copy().values(), Point(1, 2)._asdict(), Point.__module__)
show(collections.Counter("aab").most_common(), collections.defaultdict(list, a=[]).items(), isinstance({}, collections.Mapping))


class Squares(collections.Mapping):
    __getitem__ = lambda self, key: key * key
    __iter__ = lambda self: iter([2, 3])
    __len__ = lambda self: 2


class Mixed(UserDict.DictMixin):
    keys = lambda self: ["a"]
    __getitem__ = lambda self, key: {"a": 1}[key]


show(Squares().items(), Squares() != {2: 4, 3: 9}, Mixed(), Mixed().has_key("b"), Mixed() == {"a": 1}, type(Mixed))
wrapped = UserDict.UserDict(a=1)
listed = UserList.UserList([3, 1, 2])
listed.sort(lambda a, b: b - a)
listed[:1] = [9]
show(wrapped.copy().items(), wrapped == {"a": 1}, listed, type(listed[1:]).__name__)
show(sets.Set([1, 2]) & sets.Set([2]), sets.Set([1]) in sets.Set([sets.Set([1])]), sets.ImmutableSet("a").union("a"))


@functools.total_ordering
class Old:
    def __init__(self, items):
        self.items = items

    def __eq__(self, other):
        return self.items == other.items

    def __lt__(self, other):
        return self.items < other.items


class New(object):
    __slots__ = "value", "__weakref__"


old, new = Old([[1], u"a", 2L]), New()
new.value = old
show(copy.copy(old).items is old.items, copy.deepcopy(new).value.items, copy.deepcopy(old).items[0] is old.items[0])
show(Old(1) <= Old(1), Old(1) > Old(1), Old(2) >= Old(1), Old(1) != Old(1))
cache = weakref.WeakValueDictionary(a=new)
show(cache.keys(), cache.has_key("a"))
del new
show(cache.items())


class Shape(object):
    __metaclass__ = abc.ABCMeta

    @abc.abstractmethod
    def area(self):
        pass


class Derived(Shape):
    pass


fails(Derived)
