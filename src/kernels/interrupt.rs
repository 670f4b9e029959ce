//! The caller's way to stop work that has no iterations to observe.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::Engine;
use crate::error::{Error, Result};

type Condition = Arc<dyn Fn() -> bool + Send + Sync>;

/// A condition, if there is one, and whether it has ever held.
///
/// A long pass may leave off once it [`is_raised`](Self::is_raised), provided that
/// [`Engine::check_interrupt`] is called before its result is used.
#[derive(Clone, Default)]
pub(crate) struct Interrupt(Option<Arc<(AssertUnwindSafe<Condition>, AtomicBool)>>);

impl Interrupt {
    pub fn new(condition: Condition) -> Self {
        Self(Some(Arc::new((AssertUnwindSafe(condition), AtomicBool::new(false)))))
    }

    /// The same condition, with no memory of earlier runs.
    pub fn renewed(&self) -> Self {
        self.0
            .as_deref()
            .map_or_else(Self::default, |(condition, _)| Self::new(condition.0.clone()))
    }

    /// Whether the condition holds in this process, or did.
    pub fn is_raised(&self) -> bool {
        self.0.as_deref().is_some_and(|(condition, has_held)| {
            if !has_held.load(Relaxed) && (condition.0)() {
                has_held.store(true, Relaxed);
            }
            has_held.load(Relaxed)
        })
    }
}

impl fmt::Debug for Interrupt {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Interrupt").field("is_set", &self.0.is_some()).finish()
    }
}

impl Engine {
    /// Fails in every process if the interrupt is raised in any.
    pub fn check_interrupt(&mut self) -> Result<()> {
        let is_raised = self.interrupt.0.is_some() && self.ranks.any(self.interrupt.is_raised());
        if is_raised { Err(Error::Interrupted) } else { Ok(()) }
    }
}
