"""Python 2's `xml.etree`."""
