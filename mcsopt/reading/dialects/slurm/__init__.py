"""What Slurm's sacct and squeue print."""
