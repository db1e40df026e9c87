"""The `cp-sat` method: the model alone, as a second opinion on `exact`."""

import logging
from fractions import Fraction

from mcsopt.bounds import on_solvers_word, quick_bound
from mcsopt.exact.model_alone import solve_alone
from mcsopt.exact.reach import MAX_ASSIGNMENTS, suits_pairs
from mcsopt.greedy.orders import greedy_plans
from mcsopt.models.cp_sat import PackingModel, PairModel, ScheduleModel
from mcsopt.problem.instance import Instance
from mcsopt.problem.options import Options
from mcsopt.problem.result import Outcome, Promise
from mcsopt.support.arrays import exact_sum
from mcsopt.support.clock import Deadline
from mcsopt.support.errors import InputError

_log = logging.getLogger("mcsopt")


def run(instance: Instance, options: Options, deadline: Deadline) -> Outcome:
    if len(instance) * instance.clusters > MAX_ASSIGNMENTS:
        raise InputError(
            f"this instance is too large for method cp-sat (at most {MAX_ASSIGNMENTS:,} "
            f"{instance.words.item}s x {instance.words.cluster}s); use method auto"
        )
    packing = PairModel if suits_pairs(instance, exact_sum(instance.heights)) else PackingModel
    model = packing(instance) if instance.contiguous else ScheduleModel(instance)
    opinion = solve_alone(model, options, deadline)
    winner, plan = "cp-sat", opinion.plan
    if plan is None:
        winner, plan = next(greedy_plans(instance, deadline))  # It names fixed jobs that clash.
        _log.warning("CP-SAT found no plan in time, so this is a greedy one (%s)", winner)
    # The certified bound comes afterwards, and is never shown to the solver.
    certified = quick_bound(instance, options, plan.height)
    bound = on_solvers_word(instance, certified, opinion.bound, "cp-sat")
    return Outcome(plan, bound, Promise(Fraction(1)), {"winner": winner, **opinion.trace})
