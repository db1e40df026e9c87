from mcsopt.writing.slurm.script import check_slurm, save_slurm

__all__ = ["check_slurm", "save_slurm"]
