"""Turn a plan on one cluster or strip into a plan on N equal ones."""

from mcsopt.partition.source import split_overflow
from mcsopt.partition.spreading import cut_evenly, distribute, partition_case, required_precision

__all__ = ["cut_evenly", "distribute", "partition_case", "required_precision", "split_overflow"]
