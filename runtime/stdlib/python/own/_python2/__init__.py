"""Python 2.7's standard modules, as adapters over the 3.14 library. A name with a leading underscore is a helper."""
