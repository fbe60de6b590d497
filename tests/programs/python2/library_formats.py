"""Data formats, options and logs, through the modules of Python 2."""
import argparse, base64, binascii, cgi, ConfigParser, csv, getopt, hashlib, hmac, HTMLParser, json, logging, md5
import optparse, sgmllib, sha, sys, uuid, zlib
from StringIO import StringIO
from xml.etree import ElementTree
from xml.sax import saxutils

def attempt(function, *args):
    try:
        print repr(function(*args))
    except (Exception, SystemExit), error:
        print error.__class__.__name__, error

print md5.new('\xe9').hexdigest(), repr(sha.new('a').digest()[:4]), hashlib.sha256(u'a').hexdigest()[:8]
print hmac.new('key', '\xff').hexdigest(), hmac.new('key', 'text', sha).hexdigest(), zlib.crc32('abc' * 2), binascii.crc32('a')
print repr(base64.encodestring('\xff\0')), repr(base64.b64decode('/wA=')), repr(zlib.decompress(zlib.compress('\xe9')))
attempt(base64.b64decode, 'abc')
attempt(binascii.unhexlify, 'f')
attempt(hashlib.md5, u'\xe9')
print repr(uuid.uuid5(uuid.NAMESPACE_DNS, 'caf\xe9').bytes)

print json.loads('{"a": ["caf\xc3\xa9", 1.5, null, "", 12345678901234567890]}'), json.loads('{"a": "b"}', object_hook=lambda d: d.items())
print json.dumps({'b': ['\xc3\xa9', 1L, 2 ** 70, 1 / 3.0], 1: None}, sort_keys=True), repr(json.dumps({'a': [1L, 2 ** 70]}, indent=1))
print [json.dumps([text], ensure_ascii=False) for text in u'\xe9', '\xc3\xa9']
for text in '', '[1 2]', '{"a": 1,}', '1 x':
    attempt(json.loads, text)
attempt(json.dumps, set())
attempt(json.dumps, '\xff')

table = StringIO()
csv.writer(table).writerows([['name', 'size'], ['caf\xe9, "x"', 1 / 3.0], [u'b', 10L]])
print repr(table.getvalue()), sorted(csv.DictReader(StringIO(table.getvalue())).next().items()), csv.reader(['a,b']).next()

config = ConfigParser.SafeConfigParser({'root': '/srv'})
config.readfp(StringIO('[main]\nPath = %(root)s/x ; why\nlong: a\n  b\nrem out\non = Yes\n[main]\nshare = 5%%\nbad = %(no)s\n'))
print config.options('main'), [config.get('main', name) for name in 'path', 'long', 'share'], config.getboolean('main', 'on')
for section, option in ('main', 'bad'), ('main', 'none'), ('none', 'x'):
    attempt(config.get, section, option)
attempt(config.readfp, StringIO('[a]\nnonsense\n'))
config.write(sys.stdout)

sys.stderr = sys.stdout
print getopt.getopt(['-a1', '--long', 'x'], 'a:', ['long'])
parser = optparse.OptionParser(prog='tool')
parser.add_option('-n', type='long', default=1, help='how many [%default]')
print parser.parse_args(['-n', '0x10', 'x'])[0].n.__class__
parser.print_help()
parser = argparse.ArgumentParser(prog='tool', version='1.0')
parser.add_argument('-s', '--size', type=int, choices=[1, 2])
parser.add_argument('first')
parser.add_argument('rest', nargs='*')
parser.print_help()
for arguments in ['a', '-s1'], [], ['a', '-s3'], ['-v']:
    attempt(parser.parse_args, arguments)

log = StringIO()
logging.basicConfig(stream=log, level=logging.INFO, format='%(levelname)s %(name)s %(funcName)s: %(message)s')
def work():
    logging.getLogger('shop').warn(u'caf\xe9 %s', 1 / 3.0)
    try:
        {}['key']
    except KeyError:
        pass
    logging.exception('after the handler')
work()
print [line for line in log.getvalue().splitlines() if not line.startswith(' ')]

class Events:
    def note(kind):
        return lambda self, *details: sys.stdout.write('%s%r ' % (kind, details))
    handle_data, handle_comment, handle_decl, handle_pi = map(note, ['data', 'comment', 'decl', 'pi'])
    unknown_starttag, unknown_endtag, unknown_entityref, start_b, end_b = map(note, ['<', '>', '&', '<b', 'b>'])

class Sgml(Events, sgmllib.SGMLParser):
    pass

class Html(Events, HTMLParser.HTMLParser):
    handle_starttag, handle_endtag = Events.unknown_starttag, Events.unknown_endtag
    handle_entityref = handle_charref = Events.unknown_entityref

for reader in Sgml(), Html():
    for piece in '<!DOCTYPE x><?p?><A Href="a&amp;b" on>1 < 2 &lt;&#65;&eacute', ' <b><!-- c --><br/></b><script>a<b</script', '>&':
        reader.feed(piece)
    reader.close()
    print
print cgi.escape('<"&">', True), cgi.parse_header('text/html; charset="a;b"'), saxutils.quoteattr('<"')

root = ElementTree.fromstring('<a z="1" b="\xc3\xa9"><c>x</c>\xe2\x82\xac</a>')
print sorted(root.items()), [(child.text, child.tail) for child in root.getchildren()]
print ElementTree.tostring(root), repr(ElementTree.tostring(root, 'utf-8'))
