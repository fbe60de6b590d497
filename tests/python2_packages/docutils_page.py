# flags: --python 2
"""Docutils 0.6 turns reStructuredText into HTML, LaTeX and a tree."""
from docutils.core import publish_parts, publish_string

TEXT = u"""
======
Manual
======

:Author: Ann

.. contents::

Caf\xe9
====

Some *emphasis*, ``code``, a link_, a note [#]_ and |name|, but `no target`_.

.. _link: http://example.com/
.. [#] The note.
.. |name| replace:: a substitution

i. one
ii. two

term
    Definition::

        literal

Tables
======

+---+---+
| a | b |
+===+===+
| wide  |
+-------+

.. csv-table:: Prices

   Tea, "2,50"

.. warning:: Hot.
"""
SETTINGS = {'_disable_config': True, 'warning_stream': False, 'output_encoding': 'utf-8', 'embed_stylesheet': False}
print publish_string(TEXT, writer_name='pseudoxml', settings_overrides=SETTINGS)
print publish_parts(TEXT, writer_name='html', settings_overrides=SETTINGS)['html_body'].encode('utf-8')
print publish_parts(TEXT, writer_name='latex', settings_overrides=SETTINGS)['body'].encode('utf-8')
