"""The version of hxnet."""

__version__ = "0.1.0"
