//! A solver outlives a fork, though its threads do not. Forking disturbs a BLAS library's threads,
//! so this test has a process to itself.
#![cfg(target_os = "linux")]
#![allow(unsafe_code)]

use std::panic::{AssertUnwindSafe, catch_unwind};

use amanpg::{Execution, SparsePca, Threads, generate};

/// Runs `body` in a forked child, and says whether it ended in time and without a panic.
fn survives_in_a_child(body: impl FnOnce()) -> bool {
    let mut status = 0;
    // SAFETY: the child leaves through `_exit`, and the parent waits for that child alone.
    unsafe {
        let child = libc::fork();
        if child == 0 {
            libc::alarm(60);
            libc::_exit(catch_unwind(AssertUnwindSafe(body)).is_err().into());
        }
        assert!(child > 0 && libc::waitpid(child, &mut status, 0) == child);
    }
    status == 0
}

#[test]
fn a_forked_child_can_use_a_solver_and_drop_it() {
    let data = generate::synthetic(20, 20_000, 1).unwrap();
    let model =
        SparsePca::new().components(4).execution(Execution::new().threads(Threads::Count(3)));
    let [mut twin, mut solver] = [(); 2].map(|()| model.solver(&data).unwrap());
    assert_eq!(solver.solve(2.0), twin.solve(2.0));
    let expected = twin.solve(2.5);

    let mut held = Some(solver);
    assert!(survives_in_a_child(|| drop(held.take())));
    assert!(survives_in_a_child(|| assert_eq!(held.take().unwrap().solve(2.5), expected)));
    // The child's own threads may reuse the stacks of those that it lost.
    assert!(survives_in_a_child(|| {
        let mut own = model.solver(&data).unwrap();
        drop(held.take());
        own.solve(2.0).unwrap();
    }));
    assert_eq!(held.unwrap().solve(2.5), expected);
}
