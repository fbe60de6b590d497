# flags: --python 2
# -*- coding: utf-8 -*-
"""BeautifulSoup 3 reads broken pages, and passes the tests that come with it."""
import copy, pickle, re, unittest
import BeautifulSoupTests
from BeautifulSoup import BeautifulSoup, BeautifulStoneSoup, Comment, NavigableString, SoupStrainer, Tag, UnicodeDammit

PAGE = """<!DOCTYPE html PUBLIC "-//W3C//DTD HTML 4.01//EN">
<html><head><meta http-equiv="Content-Type" content="text/html; charset=utf-8"><title>Caf\xc3\xa9 &amp; bar</title>
<script>if (a < b && c) document.write("<b>no</b>")</script></head>
<body bgcolor=white><!-- menu --><p class="intro first">Prices in &euro; &#8212; <b>today<i>only</b></i>
<p>See <a href="/tea?a=1&amp;b=2" id=tea>tea</a>, <A HREF='/coffee'>coffee</A><br/>
<table><tr><td>Tea<td align=right>2.50<tr><td>Cake<td align=right>4</table>
<ul><li>one<li>two<ul><li>nested</ul><li>three</ul></body></html>"""

soup = BeautifulSoup(PAGE)
print soup.originalEncoding, repr(soup.title.string), repr(str(soup.title)), repr(unicode(soup.title))
print soup.prettify()
print [(a['href'], a.string, a.get('id')) for a in soup.findAll('a')]
print [[cell.string for cell in row('td')] for row in soup.table('tr')]
print sum([float(cell.string) for cell in soup('td', align='right')])
print [tag.name for tag in soup.findAll(re.compile('^t'))], soup.find('p', 'intro').attrs
print soup.findAll(text=lambda text: isinstance(text, Comment)), soup.find(text='nested').findParents('ul')[-1].text
print soup.li.findNextSiblings('li')[-1], soup.find(id='tea').nextSibling, soup.body.has_key('bgcolor')
print repr(soup.title.renderContents('latin-1')), soup.meta.__str__('latin-1')

note = Tag(soup, 'em', [('class', 'note')])
note.insert(0, NavigableString('closed'))
soup.table.replaceWith(note)
soup.script.extract()
soup.a['href'] = 'say "hi"'
del soup.a['id']
print soup.body
print BeautifulSoup(PAGE, parseOnlyThese=SoupStrainer('a'))
print repr(BeautifulSoup(PAGE, convertEntities=BeautifulSoup.HTML_ENTITIES).p.contents[0])
print BeautifulStoneSoup('<?xml version="1.0"?><a:b x="1"><c/><![CDATA[<raw>]]></a:b>', selfClosingTags=['c'])
for text, guesses in ('\x93quoted\x94', []), ('\xa4\xb3\xa4\xec', ['euc-jp']), ('\xff\xfeh\0i\0', []):
    guess = UnicodeDammit(text, guesses)
    print repr(guess.unicode), guess.originalEncoding
small = BeautifulSoup('<p>a<b>c</b></p>')
print copy.deepcopy(small) == small, pickle.loads(pickle.dumps(small, 2))

result = unittest.TestResult()
unittest.defaultTestLoader.loadTestsFromModule(BeautifulSoupTests).run(result)
print result.testsRun, 'tests'
for test, trace in result.failures + result.errors:
    print test, trace
