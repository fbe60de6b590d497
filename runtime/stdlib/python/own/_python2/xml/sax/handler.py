"""Python 2's `xml.sax.handler`."""

import xml.sax.handler as _handler

from _python2 import _adapting

_adapting.borrow(
    globals(),
    _handler,
    """ContentHandler DTDHandler EntityResolver ErrorHandler all_features all_properties feature_external_ges
    feature_external_pes feature_namespace_prefixes feature_namespaces feature_string_interning feature_validation
    property_declaration_handler property_lexical_handler""",
)
