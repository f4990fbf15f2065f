//! The extension module `hyperdeg._core`: thin bindings, and the only Rust that knows Python.

/// Declares the Python twin of a plain enum.
macro_rules! twin {
    ($module:tt, $own:ty as $name:ident: $($variant:ident),*) => {
        #[pyclass(module = $module, eq, hash, frozen, from_py_object)]
        #[pyo3(rename_all = "SCREAMING_SNAKE_CASE")]
        #[derive(Clone, Copy, Hash, PartialEq)]
        enum $name {
            $($variant),*
        }

        impl From<$name> for $own {
            fn from(twin: $name) -> Self {
                match twin {
                    $($name::$variant => Self::$variant),*
                }
            }
        }
    };
}

mod batch;
mod boxes;
mod formats;
mod guess;
mod job;
mod lift;
mod plan;
mod reorder;
mod request;
mod sequences;
mod system;
mod tables;
mod uniform;
mod verification;

use pyo3::prelude::*;

use crate::base::error::Error;

mod errors {
    pyo3::import_exception!(hyperdeg._model.errors, InputError);
    pyo3::import_exception!(hyperdeg._model.errors, OutOfMemoryError);
    pyo3::import_exception!(hyperdeg._model.errors, NotGraphicError);
    pyo3::import_exception!(hyperdeg._model.errors, UndecidedError);
    pyo3::import_exception!(hyperdeg._model.errors, AllocationError);
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        match error {
            Error::Input(why) => errors::InputError::new_err(why),
            Error::Memory(why) => errors::OutOfMemoryError::new_err(why),
            Error::NotGraphic(why) => errors::NotGraphicError::new_err(why),
            Error::Undecided(why) => errors::UndecidedError::new_err(why),
            Error::OutOfTime(_) => errors::UndecidedError::new_err(error.to_string()),
            Error::Allocation(why) => errors::AllocationError::new_err(why),
            Error::Io(error) => error.into(),
            Error::Cancelled => pyo3::exceptions::PyKeyboardInterrupt::new_err(()),
        }
    }
}

type Register = fn(&Bound<PyModule>) -> PyResult<()>;

// Nothing has been tested without the GIL, so a free-threaded Python is told to take it.
#[pymodule(gil_used = true)]
fn _core(core: &Bound<PyModule>) -> PyResult<()> {
    core.add("__version__", env!("CARGO_PKG_VERSION"))?;
    let parts: [(&str, Register); _] = [
        ("boxes", boxes::register),
        ("formats", formats::register),
        ("guess", guess::register),
        ("lift", lift::register),
        ("plan", plan::register),
        ("reorder", reorder::register),
        ("sequences", sequences::register),
        ("system", system::register),
        ("tables", tables::register),
        ("uniform", uniform::register),
        ("verification", verification::register),
    ];
    let imported = core.py().import("sys")?.getattr("modules")?;
    for (name, register) in parts {
        let path = format!("hyperdeg._core.{name}");
        let part = PyModule::new(core.py(), &path)?;
        part.gil_used(true)?;
        register(&part)?;
        imported.set_item(path, &part)?;
        core.setattr(name, part)?;
    }
    Ok(())
}
