"""Abstract base classes."""

from abc import ABCMeta, abstractmethod, abstractproperty
