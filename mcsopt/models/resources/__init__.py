"""The configuration LP with several resources, and its pricing problem."""

from mcsopt.models.resources.model import Mix, ResourceLP

__all__ = ["Mix", "ResourceLP"]
