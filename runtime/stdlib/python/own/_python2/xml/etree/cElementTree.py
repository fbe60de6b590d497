"""Python 2's `xml.etree.cElementTree`."""

from _python2.xml.etree.ElementTree import *
