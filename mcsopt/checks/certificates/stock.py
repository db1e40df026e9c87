"""Refute a height: cut to it, the clusters are too few sheets or bars for the items."""

from mcsopt.checks.certificates.argument import Argument, Certificate, whole_number
from mcsopt.checks.cutting.bound import check_cost_bound
from mcsopt.problem.cutting.strips import is_one_abreast, order_below
from mcsopt.problem.instance import Instance
from mcsopt.problem.limits import MAX_SIZE
from mcsopt.problem.result import Bound
from mcsopt.problem.rule_table import RESTRICTIONS, ROTATE
from mcsopt.support.errors import VerificationError


def _stock_bound(instance: Instance, certificate: Certificate) -> int:
    height = whole_number(certificate, "refutes", 1, MAX_SIZE)
    source, data = certificate.get("source"), certificate.get("data")
    if not isinstance(source, str) or not isinstance(data, dict):
        raise VerificationError("the certificate needs the source and the data of a bound on cost")
    if not len(instance) or not (instance.contiguous or is_one_abreast(instance)):
        raise VerificationError("the stock bound is for rectangles, or for jobs one at a time")
    check_cost_bound(order_below(instance, height), Bound(instance.clusters + 1, source, data))
    return height + 1


STOCK = Argument(_stock_bound, (*RESTRICTIONS, ROTATE), ("refutes", "source", "data"))
