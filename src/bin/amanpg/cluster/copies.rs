//! Tasks that a launcher started together, but that MPI has not joined in one job.

use std::env;

use anyhow::Result;

use crate::commands::WrongUsage;
use crate::terminal;

/// Set by a user whose tasks each have work of their own.
const INDEPENDENT: &str = "AMANPG_INDEPENDENT_TASKS";

/// Slurm numbers its own steps, such as the batch script, from here up.
const RESERVED_STEPS: u64 = 0xffff_fff0;

/// Fails if this process, a world of one, is among several tasks of `srun`.
pub fn refuse() -> Result<()> {
    if env::var_os(INDEPENDENT).is_some_and(|value| !value.is_empty() && value != "0") {
        return Ok(());
    }
    let explain = |launcher: &str, tasks: u64, remedy: &str| {
        let build = if cfg!(feature = "mpi") { "" } else { "build with `--features mpi` and " };
        format!(
            "{launcher} started {tasks} tasks that MPI has not joined, so each does the whole job. \
             To share it, {build}{remedy}; for one process, use `{launcher} -n 1`; if each task \
             has its own input and output, set {INDEPENDENT}=1"
        )
    };
    // Within an allocation, `mpirun` starts its daemons by `srun`, so its own count comes first.
    match (number("OMPI_COMM_WORLD_SIZE"), srun_tasks(), number("PMI_SIZE")) {
        (None, Some(tasks @ 2..), _) => {
            let remedy = "use `srun --mpi=pmix` (see `srun --mpi=list`) or `mpirun`";
            return Err(WrongUsage(explain("srun", tasks, remedy)).into());
        }
        (Some(tasks @ 2..), ..) | (None, _, Some(tasks @ 2..)) => {
            terminal::warning(explain("mpirun", tasks, "use the launcher of the MPI that it links"))
        }
        _ => {}
    }
    Ok(())
}

/// The tasks of this job step. A batch script or a shell is one process, whatever was allocated.
fn srun_tasks() -> Option<u64> {
    let is_step = number("SLURM_STEP_ID").is_some_and(|step| step < RESERVED_STEPS)
        || number("SLURM_PROCID").is_some_and(|task| task > 0);
    let tasks = number("SLURM_STEP_NUM_TASKS").or(number("SLURM_NTASKS").filter(|_| is_step));
    tasks.filter(|_| env::var_os("SLURM_PTY_PORT").is_none())
}

fn number(variable: &str) -> Option<u64> {
    env::var(variable).ok()?.parse().ok()
}
