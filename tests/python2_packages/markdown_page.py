# flags: --python 2
"""Markdown 2.0 converts a document, plainly and with its extensions."""
import markdown

TEXT = u"""Title: Caf\xe9 notes
Author: Ann

[TOC]

Heading
=======

Some *emphasis*, **strong**, `code <b>` and a [link](http://example.com/ "Title") with a note[^1] on HTML.
A [reference][r], ![image](a.png), <http://example.com/x>, <ann@example.com> & an \\*escape\\* \u2014 [[Wiki Page]].  
After a break.

## Lists {#lists}

1. one
2. two
    * nested
    * more

> quoted
> > deeper

    indented code

~~~~{.python}
print "fenced"
~~~~

Term
:   Definition

Name | Price
---- | -----:
Tea  | 2.50

<div class="raw">raw <i>html</i></div>

* * *

[r]: http://example.com/r
[^1]: The note.
*[HTML]: Hypertext Markup Language
"""

print markdown.markdown(TEXT).encode('utf-8')
converter = markdown.Markdown(extensions=['extra', 'meta', 'toc', 'wikilinks(base_url=/wiki/)'], output_format='html4')
page = converter.convert(TEXT)
print type(page), sorted(converter.Meta.items())
print page.encode('utf-8')
for mode in 'escape', 'remove', 'replace':
    print repr(markdown.markdown('a <script>x</script> [b](javascript:c)', safe_mode=mode))


class Strike(markdown.inlinepatterns.Pattern):
    def handleMatch(self, match):
        element = markdown.etree.Element('del')
        element.text = match.group(2)
        return element

converter = markdown.Markdown()
converter.inlinePatterns.add('strike', Strike(r'--(.*?)--'), '<emphasis')
print converter.convert('this --is *not*-- right'), converter.inlinePatterns.keys()
