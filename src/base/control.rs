//! Threads, progress, cancellation, and limits of time and memory for long calls.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, mpsc};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use crate::base::error::{Error, Result};
use crate::base::reserve;

const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// Below this many bytes, asking for the available memory costs more than the call it would guard.
const ALWAYS_FITS: u64 = 1 << 18;

/// Told how much work is done; answers whether to go on.
pub type Observer<'a> = &'a (dyn Fn(u64) -> bool + Sync);

/// Asked for some bytes; where they do not fit it answers "needs 2 GB of memory, and 1 GB is available".
pub type Shortage<'a> = &'a (dyn Fn(u64) -> Option<String> + Sync);

/// What a long call may use, and its line back to the caller.
///
/// The observer runs only on the thread that made the `Control`, because only that thread can see
/// the caller's signals. The others learn of a cancellation through a flag.
#[derive(Clone)]
pub struct Control<'a> {
    threads: usize,
    observer: Option<Observer<'a>>,
    shortage: Option<Shortage<'a>>,
    /// When the time began, and the seconds allowed.
    time_limit: Option<(Instant, f64)>,
    shared: Arc<Shared>,
}

struct Shared {
    owner: ThreadId,
    last_poll: Mutex<Instant>,
    done: AtomicU64,
    cancelled: AtomicBool,
    /// [`reserve::times_spent`] when the call began.
    reserves_spent: u64,
}

impl<'a> Control<'a> {
    /// Allows up to `threads` threads, the calling one included.
    pub fn new(threads: usize, observer: Option<Observer<'a>>) -> Self {
        let shared = Arc::new(Shared {
            owner: thread::current().id(),
            last_poll: Mutex::new(Instant::now()),
            done: AtomicU64::new(0),
            cancelled: AtomicBool::new(false),
            reserves_spent: reserve::times_spent(),
        });
        Self { threads: threads.max(1), observer, shortage: None, time_limit: None, shared }
    }

    /// The same call, which asks `shortage` before it takes much memory.
    pub fn guarded(&self, shortage: Shortage<'a>) -> Self {
        Self { shortage: Some(shortage), ..self.clone() }
    }

    /// The same call, with `seconds` from `start` in place of any other time limit.
    pub fn timed(&self, start: Instant, seconds: f64) -> Self {
        Self { time_limit: Some((start, seconds)), ..self.clone() }
    }

    /// The same call, on one thread if `alone`. Starting another costs as much as sampling some 10⁴ balls.
    pub fn alone_if(&self, alone: bool) -> Self {
        Self { threads: if alone { 1 } else { self.threads }, ..self.clone() }
    }

    /// The number of threads allowed.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// The seconds until the time limit; infinite without one.
    pub fn seconds_left(&self) -> f64 {
        self.time_limit.map_or(f64::INFINITY, |(start, seconds)| seconds - start.elapsed().as_secs_f64())
    }

    /// Records finished work, in the unit of the caller's progress bar.
    pub fn advance(&self, work: u64) {
        self.shared.done.fetch_add(work, Relaxed);
    }

    /// The work recorded so far.
    pub fn done(&self) -> u64 {
        self.shared.done.load(Relaxed)
    }

    /// Why `bytes` more do not fit in memory, if they do not.
    pub fn shortage(&self, bytes: u64) -> Option<String> {
        self.shortage.filter(|_| bytes > ALWAYS_FITS).and_then(|shortage| shortage(bytes))
    }

    /// Fails unless `bytes` more fit in memory.
    pub fn require_memory(&self, bytes: u64, what: impl FnOnce() -> String, way_out: &str) -> Result<()> {
        self.shortage(bytes).map_or(Ok(()), |why| Err(Error::Memory(format!("{} {why}; {way_out}", what()))))
    }

    /// Fails once the call is cancelled, or out of time or memory. It reads the clock: call it every 0.1 to 100 ms.
    pub fn check(&self) -> Result<()> {
        let shared = &*self.shared;
        if let Some(observer) = self.observer
            && thread::current().id() == shared.owner
        {
            let mut last_poll = shared.last_poll.lock().expect("only the owner locks");
            if last_poll.elapsed() >= POLL_INTERVAL && !shared.cancelled.load(Relaxed) {
                shared.cancelled.store(!observer(self.done()), Relaxed);
                *last_poll = Instant::now();
            }
        }
        match self.time_limit {
            _ if shared.cancelled.load(Relaxed) => Err(Error::Cancelled),
            _ if shared.reserves_spent != reserve::times_spent() => Err(reserve::exhausted()),
            Some((_, seconds)) if self.seconds_left() < 0.0 => Err(Error::OutOfTime(seconds)),
            _ => Ok(()),
        }
    }

    /// Runs `work`, which is short and cannot fail, on every task.
    pub fn each<T: Send>(&self, tasks: Vec<T>, work: impl Fn(T) + Sync) -> Result<()> {
        let run = |(): &mut (), task: T| {
            work(task);
            Ok(())
        };
        self.map(tasks, || (), run).map(drop)
    }

    /// Runs `work` on every task, each thread with its own `scratch()`, and returns the results in order.
    ///
    /// A single task, or a single thread, runs in place at no cost. The threads live for one call, so a
    /// forked process inherits no dead ones.
    pub fn map<T: Send, S, R: Send>(
        &self,
        tasks: Vec<T>,
        scratch: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, T) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let helpers = self.threads.min(tasks.len()).saturating_sub(1);
        let results = Mutex::new(Vec::with_capacity(tasks.len()));
        let queue = Mutex::new(tasks.into_iter().enumerate());
        let failed = AtomicBool::new(false);
        let drain = || {
            let mut scratch = scratch();
            while !failed.load(Relaxed) {
                let Some((index, task)) = queue.lock().expect("no panic under this lock").next() else {
                    break;
                };
                let result = self.check().and_then(|()| work(&mut scratch, task));
                failed.fetch_or(result.is_err(), Relaxed);
                results.lock().expect("no panic under this lock").push((index, result));
            }
        };
        if helpers == 0 {
            drain();
        } else {
            thread::scope(|scope| {
                let (running, finished) = mpsc::channel::<()>();
                for _ in 0..helpers {
                    let (running, drain) = (running.clone(), &drain);
                    // Where the system refuses more threads, the others do all the work.
                    _ = thread::Builder::new().spawn_scoped(scope, move || {
                        drain();
                        drop(running);
                    });
                }
                drop(running);
                drain();
                while finished.recv_timeout(POLL_INTERVAL) == Err(mpsc::RecvTimeoutError::Timeout) {
                    // A cancellation reaches the workers through the flag, and comes back as their result.
                    _ = self.check();
                }
            });
        }
        let mut results = results.into_inner().expect("no panic under this lock");
        results.sort_unstable_by_key(|(index, _)| *index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_the_order_of_tasks() {
        let squares = Control::new(4, None).map((0..500u64).collect(), || (), |(), x| Ok(x * x)).unwrap();
        assert_eq!(squares, (0..500).map(|x| x * x).collect::<Vec<_>>());
    }

    #[test]
    fn the_observer_stops_every_thread() {
        let control = Control::new(3, Some(&|_| false));
        let endless = |(): &mut (), _| -> Result<()> {
            loop {
                control.check()?;
                thread::sleep(Duration::from_millis(1));
            }
        };
        assert!(matches!(control.map(vec![0; 3], || (), endless), Err(Error::Cancelled)));
    }
}
