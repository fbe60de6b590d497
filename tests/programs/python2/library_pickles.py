# Pickles and marshalled data are byte for byte those of CPython 2.7.
import collections, copy_reg, cPickle, marshal, pickle, StringIO


class Old:
    def __init__(self):
        self.name = "old"


class Arguments:
    def __init__(self, *args):
        print "made with", args

    def __getinitargs__(self):
        return 1, 2


class New(object):
    def __getstate__(self):
        return [1]

    def __setstate__(self, state):
        self.state = state


class Items(list):
    def __init__(self, items):
        self[:], self.note = items, None


shared = ["s"]
plain = [None, True, 1, 300, -70000, 2**40, 5L, -(2**70), 0.1, "a\n\xe9", u"\xe9\u20ac\\\n", (), (1, 2), {"k": shared}, shared]
objects = [Old(), New(), Items([1, 2]), set([1]), 1j, Old, len, unicode, long, ValueError("x"), xrange(2)]
for protocol in range(3):
    for values in plain, objects[:-1]:
        print repr(pickle.dumps(values, protocol))
    for module in pickle, cPickle:
        back = module.loads(module.dumps(plain, protocol))
        print back, back[-1] is back[-2]["k"]
    back = cPickle.loads(pickle.dumps(objects, protocol))
    print back[0].__class__, back[0].name, back[1].state, type(back[2]), back[2:5], back[5] is Old, back[6:]

arguments = Arguments()
pickle.loads(pickle.dumps(arguments))
loop = ([],)
loop[0].append(loop)
for protocol in range(3):
    back = pickle.loads(pickle.dumps(loop, protocol))
    print back[0][0] is back, pickle.loads(pickle.dumps(collections.OrderedDict(a=collections.deque([1])), protocol))

copy_reg.pickle(New, lambda new: (str, ("replaced",)))
print pickle.loads(pickle.dumps(New()))

file = StringIO.StringIO()
writer = cPickle.Pickler(file, 2)
writer.persistent_id = lambda value: "key" if value is shared else None
writer.dump([shared])
file.seek(0)
reader = cPickle.Unpickler(file)
reader.persistent_load = str.upper
print reader.load()

for action in lambda: pickle.loads(""), lambda: cPickle.loads("?"), lambda: pickle.loads("S'a\n."), lambda: pickle.dumps(1, 3):
    try:
        action()
    except (EOFError, ValueError, cPickle.UnpicklingError), error:
        print type(error).__name__, error
try:
    pickle.dumps(lambda: 0)
except pickle.PicklingError, error:
    print str(error).split(": ")[1]

print repr(marshal.dumps([1, 2**40, -(2**70), 0.5, "a b", u"\xe9", {None: True}])), marshal.loads(marshal.dumps(plain))
