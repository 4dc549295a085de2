#!/bin/bash
# Runs a case under Slurm:  sbatch [--nodes=N --time=T ...] whorl.sbatch CASE [options of whorl run]
#SBATCH --job-name=whorl
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=8
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
#SBATCH --output=whorl-%j.log
# A transient that meets the time limit then still writes what it has.
#SBATCH --signal=TERM@120
set -euo pipefail

# Load here the modules that Whorl was built with, and set WHORL if the program is not on the PATH. Where Slurm and
# the MPI library do not agree by default, set SLURM_MPI_TYPE to one of `srun --mpi=list`, such as pmix.
export OMP_NUM_THREADS=1
exec srun "${WHORL:-whorl}" run "$@"
