"""Databases, XML, archives, translations and configured logs, through the modules of Python 2."""
import bz2, cgi, Cookie, cPickle, datetime, quopri, tarfile, tokenize
import difflib, gettext, htmlentitydefs, locale, logging.config, logging.handlers, mimetypes, os, rfc822, shutil
import sqlite3, sys, tempfile, xml.dom.minidom, xml.parsers.expat, xml.sax
from StringIO import StringIO
from xml.etree import cElementTree

database = sqlite3.connect(':memory:')
database.execute('create table items (name, size, picture)')
database.executemany('insert into items values (?, ?, ?)', [(u'caf\xe9', 1L, sqlite3.Binary('\xff')), ('tea', 2.5, None)])
print [(name, size, str(picture)) for name, size, picture in database.execute('select * from items')]
try:
    database.execute('select ?', ['\xe9'])
except sqlite3.ProgrammingError, error:
    print str(error)[:34]
database.text_factory, database.row_factory = str, sqlite3.Row
row = database.cursor().execute('select name from items').next()
print repr(row['name']), row.keys()

TEXT = '<a z="1" b="\xc3\xa9"><c>"x"</c><!-- no --></a>'
document = xml.dom.minidom.parseString(TEXT)
top = document.documentElement
print [top.tagName, top.getAttribute('b'), top.firstChild.firstChild.data], sorted(top.attributes.keys())
print repr(document.toxml()), repr(document.toprettyxml(' ', encoding='utf-8'))

class Handler(xml.sax.ContentHandler):
    def startElement(self, name, attributes):
        print repr(name), sorted(attributes.items()), attributes.has_key('z')

    def characters(self, text):
        print repr(text)

xml.sax.parse(StringIO(TEXT), Handler())
parser = xml.parsers.expat.ParserCreate()
parser.returns_unicode = False
parser.StartElementHandler = lambda name, attributes: sys.stdout.write('%r\n' % sorted(attributes.values()))
parser.Parse(TEXT, True)
print [(event, element.tag, element.get('b')) for event, element in cElementTree.iterparse(StringIO(TEXT))]

print repr(bz2.decompress(bz2.compress('\xff'))), list(difflib.unified_diff(['a\n'], ['\xe9\n'], 'old', 'new'))
print repr(htmlentitydefs.entitydefs['eacute']), mimetypes.guess_type('a.html'), locale.format('%.1f', 2.25)
print repr(gettext.NullTranslations().ugettext('x')), gettext.ngettext('cup', 'cups', 2)
message = rfc822.Message(StringIO('From: Ann <ann@example.com>\nSubject: a\n b\nDate: 1 Jan 2004 10:00 +0100\n\nbody'))
print message.getaddr('from'), repr(message['subject']), message.getdate_tz('date')[-1], message.fp.read()

folder = tempfile.mkdtemp()
logging.config.fileConfig(StringIO("""
[loggers]
keys = root
[handlers]
keys = screen, disk
[formatters]
keys = short
[logger_root]
level = INFO
handlers = screen, disk
[handler_screen]
class = StreamHandler
args = (sys.stdout,)
formatter = short
[handler_disk]
class = handlers.RotatingFileHandler
args = (%r, 'a', 12, 1)
[formatter_short]
format = %%(levelname)s %%(message)s
""" % os.path.join(folder, 'log')))
logging.info('first line')
logging.getLogger().handlers.pop(0)
logging.error(u'caf\xe9')
print [(name, open(os.path.join(folder, name)).read()) for name in sorted(os.listdir(folder))]
logging.shutdown()
shutil.rmtree(folder)

packed = StringIO()
with tarfile.open(mode='w:gz', fileobj=packed) as archive:
    member = tarfile.TarInfo('caf\xc3\xa9')
    member.size = 2
    archive.addfile(member, StringIO('\xff\n'))
archive = tarfile.open(fileobj=StringIO(packed.getvalue()))
print [(member.name, archive.extractfile(member).readlines()) for member in archive]

BODY = '--b\r\nContent-Disposition: form-data; name="up"; filename="a.bin"\r\n\r\n\xff\r\n\r\n--b--\r\n'
form = cgi.FieldStorage(StringIO(BODY), environ={
    'REQUEST_METHOD': 'POST', 'CONTENT_TYPE': 'multipart/form-data; boundary=b', 'QUERY_STRING': 'n=1&n=2'})
print form['up'], form.getvalue('n'), form.has_key('x'), cgi.FieldStorage(environ={'QUERY_STRING': 'a=%E9'})
print Cookie.SimpleCookie('id="a b"; Path=/').output(), quopri.encodestring('\xe9=')
print cPickle.loads(cPickle.dumps([datetime.datetime(2004, 2, 29), datetime.time(1), datetime.date.max]))
print [(tokenize.tok_name[token[0]],) + token[1:3] for token in tokenize.generate_tokens(
    StringIO('if `a` <> 0L:\n\tprint ur"""b\n""" # c\n').readline)]
