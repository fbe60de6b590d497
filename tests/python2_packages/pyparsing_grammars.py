# flags: --python 2
"""pyparsing 1.5 evaluates arithmetic, reads queries and reports errors."""
import operator
from pyparsing import *

number = Regex(r'\d+(\.\d*)?').setParseAction(lambda t: '.' in t[0] and float(t[0]) or int(t[0]))
OPERATORS = {'+': operator.add, '-': operator.sub, '*': operator.mul, '/': operator.div, '^': pow}

def fold(text, place, tokens):
    items = tokens[0]
    return reduce(lambda left, (sign, right): OPERATORS[sign](left, right), zip(items[1::2], items[2::2]), items[0])

arithmetic = operatorPrecedence(number, [
    ('-', 1, opAssoc.RIGHT, lambda t: -t[0][1]), ('^', 2, opAssoc.LEFT, fold),
    (oneOf('* /'), 2, opAssoc.LEFT, fold), (oneOf('+ -'), 2, opAssoc.LEFT, fold)])
for text in '1 + 2 * 3', '7 / 2', '7. / 2', '-(2 + 3) ^ 2', '2 ^ 70':
    print text, '=', arithmetic.parseString(text, parseAll=True)

name = Word(alphas, alphanums + '_').setName('name')
condition = Group(name + oneOf('= < > <=') + (quotedString.copy().setParseAction(removeQuotes) | number))
query = (CaselessKeyword('select') + Group(delimitedList(name))('columns') + CaselessKeyword('from') + name('table')
         + Optional(CaselessKeyword('where').suppress() + Group(delimitedList(condition, 'and'))('where')) + StringEnd())
query.ignore(cStyleComment)
found = query.parseString("SELECT a, b /* both */ from t where a <= 10 and b = 'x y'")
print found.dump()
print found.asXML('query'), sorted(found.keys()), found.where[1].asList(), 'table' in found
for text in 'select from', 'select a\nfrom 5', u'select a from t where':
    try:
        query.parseString(text)
    except ParseException, error:
        print error, error.lineno, error.col, error.markInputline()

print nestedExpr().parseString('(a (b "c )" d) ())'), commaSeparatedList.parseString('a, b c,,"d,e"')
settings = Dict(OneOrMore(Group(name + Suppress('=') + restOfLine))).parseString('x =1\ny =two')
print sorted(settings.asDict().items()), settings.y
start, end = makeHTMLTags('a')
for tokens, first, last in (start + SkipTo(end)('body') + end).scanString('<A HREF="/x">one</a> <a href=y>two</A>'):
    print tokens.href, tokens.body, first, last
print Word(nums).setParseAction(lambda t: hex(int(t[0]))).transformString('10 and 255'), srange('[a-f0-3]')
print (Literal('a') & Optional('b') & 'c').parseString('c a'), (Word(nums) ^ Combine(Word(nums) + '.' + Word(nums))).parseString('1.5')
print repr(QuotedString('"', escChar='\\').parseString(u'"caf\xe9 \\"x\\""')[0]), countedArray(name).parseString('2 a b c')
