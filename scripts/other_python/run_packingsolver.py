"""PackingSolver on one cut list, in an interpreter that need not have mcsopt.

Reads the task as JSON from standard input. Prints the least height so far,
each time that it falls, so that a run which has to be stopped still counts.
"""

import json
import sys
from typing import Any

from packingsolver import rectangle, rectangleguillotine


def main(task: dict[str, Any]) -> None:
    stages = task["stages"]
    solver = rectangle if stages is None else rectangleguillotine
    builder = solver.InstanceBuilder()
    builder.set_objective(solver.Objective.OpenDimensionX)
    if stages is not None:
        if stages == "any":
            builder.set_number_of_stages_unlimited()
        else:
            builder.set_number_of_stages(3)
            builder.set_cut_type(getattr(solver.CutType, stages))
        builder.set_first_stage_orientation(solver.CutOrientation.Vertical)
    longest = sum(max(width, height) * copies for width, height, copies in task["kinds"])
    builder.add_bin_type(longest, task["width"])
    for width, height, copies in task["kinds"]:
        builder.add_item_type(height, width, oriented=not task["rotate"], copies=copies)

    def report(output: Any) -> None:
        solution = output.solution
        if solution.full():
            length = solution.x_max if stages is None else solution.width
            print(length(), flush=True)

    parameters = solver.OptimizeParameters()
    parameters.time_limit, parameters.verbosity_level = task["seconds"], 0
    parameters.new_solution_callback = report
    report(solver.optimize(builder.build(), parameters))


if __name__ == "__main__":
    main(json.load(sys.stdin))
