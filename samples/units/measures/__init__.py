"""Quantities and units. A package is embedded whole, so units.toml needs no --include-data."""
