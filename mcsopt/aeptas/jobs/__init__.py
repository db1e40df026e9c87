"""The scheme for jobs (Theorem 3)."""

from mcsopt.aeptas.jobs.stages import JOB_STAGES, JOB_STAGES_WITH_MIP, fill_schedule

__all__ = ["JOB_STAGES", "JOB_STAGES_WITH_MIP", "fill_schedule"]
