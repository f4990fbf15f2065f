//! Running the core without the GIL, while Ctrl-C and progress bars keep working.

use std::sync::Mutex;

use pyo3::prelude::*;

use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::base::reserve::WithReserve;
use crate::permute::Isa;

#[global_allocator]
static ALLOCATOR: WithReserve = WithReserve;

/// The Rust side of `hyperdeg._model.job.Job`.
#[derive(FromPyObject)]
pub struct Job {
    threads: usize,
    /// Called with the work done since its last call. It may raise to end the job.
    advance: Option<Py<PyAny>>,
}

impl Job {
    /// Runs `work` with the GIL released. An exception from a signal handler or from `advance`
    /// cancels the work and is raised here.
    pub fn run<T: Send>(&self, py: Python, work: impl FnOnce(&Control) -> Result<T> + Send) -> PyResult<T> {
        self.run_calling_back(py, |control, _| work(control))
    }

    /// The same for work that calls Python. Its second argument keeps an exception, to be raised here.
    pub fn run_calling_back<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&Control, &(dyn Fn(PyErr) -> Error + Sync)) -> Result<T> + Send,
    ) -> PyResult<T> {
        WithReserve::hold()?;
        let (reported, raised) = (Mutex::new(0), Mutex::new(None));
        let report = |py: Python, done: u64| -> PyResult<()> {
            py.check_signals()?;
            let before = std::mem::replace(&mut *reported.lock().expect("one thread reports"), done);
            self.advance.as_ref().map_or(Ok(()), |advance| advance.call1(py, (done - before,)).map(drop))
        };
        let keep = |error: PyErr| {
            raised.lock().expect("no panic under this lock").get_or_insert(error);
            Error::Cancelled
        };
        let observer = |done| {
            _ = Python::attach(|py| report(py, done)).map_err(keep);
            raised.lock().expect("no panic under this lock").is_none()
        };
        let shortage = |bytes: u64| {
            let ask = |py: Python| {
                py.import("hyperdeg._model.memory")?.call_method1("shortage", (bytes,))?.extract()
            };
            Python::attach(ask).unwrap_or_else(|error| Some(keep(error).to_string()))
        };
        let (result, done) = py.detach(|| {
            let control = Control::new(self.threads, Some(&observer)).guarded(&shortage);
            (work(&control, &keep), control.done())
        });
        if let Some(error) = raised.into_inner().expect("one thread reports") {
            return Err(error);
        }
        let value = result?;
        if done > 0 {
            report(py, done)?;
        }
        Ok(value)
    }
}

/// The instruction set that `HYPERDEG_ISA` names, or else the fastest.
pub fn isa() -> Result<Isa> {
    Isa::named(std::env::var("HYPERDEG_ISA").ok().as_deref().filter(|name| !name.is_empty()))
}
