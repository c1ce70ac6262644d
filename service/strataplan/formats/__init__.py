"""Bytes to documents and back: JSON, CSV, xlsx and HTML."""
