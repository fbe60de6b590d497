# The modules that look at the running program: sys, traceback, warnings, inspect, unittest and doctest.
import __future__, atexit, contextlib, doctest, exceptions, imp, inspect, new, re, StringIO, sys, traceback, unittest, warnings


def tidy(report):
    return re.sub(r'File "[^"<]*"|\d\.\d+s', "...", report)


print sys.version_info, sys.maxint, __future__.division.compiler_flag, exceptions.StandardError
saved, sys.stdout = sys.stdout, StringIO.StringIO()
print "caught"
text, sys.stdout = sys.stdout.getvalue(), saved
print repr(text), sys.modules["sys"] is sys, isinstance(imp.new_module("m"), type(sys))


class Classic:
    def __str__(self):
        return "classic"


def throw(value, *rest):
    raise value


for value in Classic(), KeyError("k"), SyntaxError("bad", ("f.py", 3, 5, "  a b c\n")):
    try:
        throw(value)
    except:
        print tidy(traceback.format_exc()), sys.exc_value is value
sys.exc_clear()
print sys.exc_info(), traceback.extract_stack()[-1][1:3]

with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    warnings.warn("old", DeprecationWarning)
print caught[0].category, caught[0].message, caught[0].lineno

print inspect.getargspec(throw), inspect.isclass(Classic), inspect.ismethod(Classic.__str__), inspect.getsource(throw),
print new.instancemethod(lambda self: str(self), new.instance(Classic), Classic)(), inspect.stack()[0][3]


@contextlib.contextmanager
def guard(name):
    try:
        yield name
    except Classic:
        print "stopped by", name


with contextlib.nested(guard("a"), guard("b")) as names:
    print names
    raise Classic


def setUpModule():
    print "module"


class Tests(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        print "class"

    def test_passes(self):
        self.assertEquals(1, 1L)
        self.failUnlessRaises(Classic, throw, Classic())
        self.assertRaisesRegexp(IOError, "No such", open, "/no/such/file")
        self.assertItemsEqual([1, None], [None, 1])
        self.assertNotIsInstance(u"a", str)

    def test_fails(self):
        "Has a description."
        self.assertEqual("a", u"b")

    def test_lists(self):
        self.assertEqual([1, 2], [1, 3], "own message")

    def test_error(self):
        raise Classic()

    @unittest.skip("why")
    def test_skipped(self):
        pass

    @unittest.expectedFailure
    def test_expected(self):
        self.assert_(0)


report = StringIO.StringIO()
unittest.main(argv=["tests"], testRunner=unittest.TextTestRunner(report, verbosity=2), exit=False)
print tidy(report.getvalue())


def examples():
    """
    >>> print 7 / 2,
    3
    >>> u"a", 2**64
    (u'a', 18446744073709551616L)
    >>> 1 / 0
    Traceback (most recent call last):
    ZeroDivisionError: integer division or modulo by zero
    >>> 1
    2
    """


runner, report = doctest.DocTestRunner(verbose=False), []
print runner.run(doctest.DocTestFinder().find(examples)[0], out=report.append)
print tidy("".join(report)), runner.summarize()
atexit.register(sys.stdout.write, "at exit\n")
