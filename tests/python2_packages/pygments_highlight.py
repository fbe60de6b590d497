# flags: --python 2
"""Pygments 0.11 highlights several languages in several formats."""
import md5
from pygments import highlight
from pygments.formatters import get_formatter_by_name
from pygments.lexers import get_all_lexers, get_lexer_by_name, get_lexer_for_filename, guess_lexer

SAMPLES = [
    ('a.py', 'def f(x, y=0x1FL):\n    """Doc."""\n    print u"caf\xc3\xa9 %s" % `x` # note\n'),
    ('a.c', '#include <stdio.h>\nint main(void) { return printf("%d\\n", 1.5e3); }\n'),
    ('a.rb', 'puts <<END\n#{1 + 2}\nEND\n%w(a b).each { |x| x =~ /a+/ }\n'),
    ('a.html', '<p class="a">&amp;<script>var x = /a/g;</script><style>p { color: #fff }</style></p>\n'),
]
for name, source in SAMPLES:
    lexer = get_lexer_for_filename(name, encoding='utf-8')
    print lexer, list(lexer.get_tokens(source))[:4]
    print highlight(source, lexer, get_formatter_by_name('html', encoding='utf-8', linenos='inline'))
for name in 'terminal', 'bbcode', 'raw', 'svg':
    print name, repr(highlight('x = 1 < 2\n', get_lexer_by_name('python'), get_formatter_by_name(name)))
print sorted(get_formatter_by_name('html', style='emacs').get_style_defs('.code').splitlines())[:5]
print guess_lexer('#!/usr/bin/env perl\nprint 1;').name
lexer = get_lexer_by_name('python')
lexer.add_filter('keywordcase', case='upper')
print list(lexer.get_tokens('if a: pass'))
for name, aliases, patterns, types in sorted(get_all_lexers()):
    if aliases and aliases[0] != 'raw':
        tokens = list(get_lexer_by_name(aliases[0]).get_tokens(SAMPLES[1][1]))
        print name, len(tokens), md5.new(repr(tokens)).hexdigest()[:8]
