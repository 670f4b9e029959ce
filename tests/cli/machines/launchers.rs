//! Tasks that a launcher started and MPI has not joined, by the variables that each launcher sets.

use crate::support::*;

fn fit(variables: &str, status: i32) -> String {
    let scratch = Scratch::new();
    let script = format!("{variables} \"$0\" fit data.csv --lambda 0.5 --out result");
    let printed = expect(status, &mut scratch.shell(&script));
    assert_eq!(scratch.path("result").exists(), status == 0);
    printed.stderr
}

#[test]
fn every_task_of_a_bare_srun_refuses_with_the_remedy() {
    for task in [0, 3] {
        let step = "SLURM_NTASKS=8 SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=4";
        let message = fit(&format!("{step} SLURM_PROCID={task}"), 2);
        assert!(message.contains("4 tasks") && message.contains("--mpi=pmix"), "{message}");
    }
}

#[test]
fn one_process_in_a_larger_allocation_runs() {
    for variables in [
        // A batch script, the shell of `salloc`, `srun -n 1`, `srun --pty` and `mpirun -n 1`.
        "",
        "SLURM_STEP_ID=4294967290",
        "SLURM_STEP_ID=2 SLURM_STEP_NUM_TASKS=1",
        "SLURM_STEP_ID=2 SLURM_STEP_NUM_TASKS=4 SLURM_PTY_PORT=4000",
        "SLURM_STEP_ID=2 SLURM_STEP_NUM_TASKS=4 OMPI_COMM_WORLD_SIZE=1",
        "SLURM_STEP_ID=2 SLURM_STEP_NUM_TASKS=4 AMANPG_INDEPENDENT_TASKS=1",
    ] {
        let printed = fit(&format!("SLURM_NTASKS=4 SLURM_PROCID=0 {variables}"), 0);
        assert!(!printed.contains("tasks"), "{printed}");
    }
}

#[test]
fn copies_under_another_launcher_get_a_warning() {
    assert!(fit("PMI_SIZE=3", 0).contains("warning: mpirun started 3 tasks"));
}
