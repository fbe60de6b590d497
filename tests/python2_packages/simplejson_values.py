# flags: --python 2
"""simplejson 2.0 encodes and decodes in pure Python."""
import decimal, pprint, StringIO
import simplejson as json

VALUE = {'text': u'caf\xe9 \U0001f600\n', 'bytes': 'caf\xc3\xa9', 'numbers': [1, 2L ** 70, 0.1, -1e100], 5: (None, True)}
text = json.dumps(VALUE, sort_keys=True, indent=2)
print text
pprint.pprint(json.loads(text))
print repr(json.dumps([u'\xe9'], ensure_ascii=False)), json.dumps(1j, default=lambda z: [z.real, z.imag])
print json.load(StringIO.StringIO('[1.10, NaN, {"a": 1}]'), parse_float=decimal.Decimal, object_hook=dict.items)
loop = []
loop.append(loop)
for function, argument in (json.loads, '[1,'), (json.loads, '{"a" 1}'), (json.loads, '1 2'), (json.dumps, loop), (json.dumps, set()):
    try:
        function(argument)
    except (TypeError, ValueError), error:
        print repr(error)
