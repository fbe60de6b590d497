# flags: --python 2
"""feedparser 4 reads well-formed and broken feeds."""
import pprint
import feedparser

RSS = """<?xml version="1.0" encoding="iso-8859-1"?>
<rss version="2.0" xmlns:dc="http://purl.org/dc/elements/1.1/"><channel><title>Caf\xe9 news</title>
<link>http://example.com/</link><item><title>Open</title><dc:creator>Ann (ann@example.com)</dc:creator>
<pubDate>Thu, 01 Jan 2004 19:48:21 +0100</pubDate><category>food</category>
<description>&lt;p onclick="x()"&gt;Hello &lt;script&gt;x()&lt;/script&gt;&lt;b&gt;you&lt;/b&gt;&lt;/p&gt;</description>
<enclosure url="http://example.com/a.mp3" length="12" type="audio/mpeg"/></item></channel></rss>"""
ATOM = """<feed xmlns="http://www.w3.org/2005/Atom" xml:base="http://example.com/blog/"><title>Blog</title>
<entry><id>tag:1</id><link href="../one"/><updated>2005-07-31T12:29:29Z</updated>
<content type="xhtml"><div xmlns="http://www.w3.org/1999/xhtml"><a href="two">\xe2\x82\xac</a></div></content></entry></feed>"""

def plain(value):
    if isinstance(value, dict):
        return dict([(str(key), plain(item)) for key, item in value.items()])
    return map(plain, value) if isinstance(value, list) else value

for text in RSS, ATOM, RSS.replace('Open', 'Open & <![CDATA[shut]]>')[:-6]:
    feed = feedparser.parse(text)
    print feed.version, feed.encoding, feed.bozo, repr(feed.feed.title), feed.get('bozo_exception')
    pprint.pprint(plain(feed.entries))
