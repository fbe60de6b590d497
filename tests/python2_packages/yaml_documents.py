# flags: --python 2
"""PyYAML's Python 2 library loads and dumps documents and objects."""
import datetime, pprint, StringIO
import yaml

TEXT = """
base: &base {retries: 3, ratio: 0.25, big: 123456789012345678901234567890, octal: 017}
clock: 1:30
service:
  <<: *base
  name: caf\xc3\xa9
  flags: [yes, off, ~, .inf]
  started: 2001-12-14 21:59:43.10 -5
  day: 2002-01-02
  blob: !!binary /wAB
  literal: |
    two
    lines
  folded: >
    one
    line
  ordered: !!omap [a: 1, b: 2]
"""
data = yaml.safe_load(TEXT)
pprint.pprint(data)
print yaml.dump(data, default_flow_style=False)
print yaml.safe_dump(data['service']['name'], allow_unicode=True), yaml.load(yaml.dump(data)) == data
print yaml.dump([1L, u'text', (1, 2), 1 + 2j, len, set([1]), 1e17], canonical=True)


class Classic:
    def __init__(self, size):
        self.size = size

class Monster(yaml.YAMLObject):
    yaml_tag = u'!Monster'
    def __init__(self, name, hits):
        self.name, self.hits = name, hits

text = yaml.dump([Classic(3), Monster('Orc', [2, 6])])
print text, [(item.__class__.__name__, sorted(vars(item).items())) for item in yaml.load(text)]
loop = []
loop.append(loop)
stream = StringIO.StringIO()
yaml.dump_all([loop, {'when': datetime.date(2000, 1, 2)}], stream, explicit_start=True)
print stream.getvalue(), list(yaml.load_all(stream.getvalue()))
print list(yaml.parse('- a\n- {b: c}')), yaml.load(u'k: \u20ac'.encode('utf-16'))
for text in 'a: [1, 2', 'a: *b', 'a:\n\t- b', '\x01', '!!python/name:os.nothing x':
    try:
        yaml.safe_load(text)
    except yaml.YAMLError, error:
        print error.__class__.__name__, error
