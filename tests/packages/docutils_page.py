from docutils.core import publish_parts, publish_string

TEXT = """\
Tides
=====

* *high* water [#]_
* ``low`` water

.. [#] Twice a day.

.. note:: Mind the `gap <https://example.org>`_.
"""
print(publish_parts(TEXT, writer="html5")["body"])
print(b"<style" in publish_string(TEXT, writer="html5"))
