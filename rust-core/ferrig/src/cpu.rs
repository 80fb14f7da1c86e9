//! The threads and the vector width that algorithms may use.

use std::sync::OnceLock;
use std::thread::JoinHandle;

use fearless_simd::Level;
use rayon::prelude::*;

/// Waking workers costs 20 to 70 microseconds, so shorter jobs stay on the calling thread.
const SERIAL_NANOSECONDS: f64 = 200_000.0;

/// The same for a stage of a job that is in the pool already, whose workers are mostly awake.
const SERIAL_STAGE_NANOSECONDS: f64 = 25_000.0;

/// A vector width and a thread pool. The pool starts on first use and is joined on drop, so that
/// no thread outlives an unloaded plugin; rayon's global pool cannot be stopped and is never used.
pub struct Cpu {
    level: Level,
    threads: usize,
    pool: OnceLock<Option<Pool>>,
}

struct Pool {
    threads: rayon::ThreadPool,
    handles: Vec<JoinHandle<()>>,
}

impl Cpu {
    /// The widest vectors of this processor, on at most `threads` threads.
    pub fn new(threads: usize) -> Self {
        Self { level: Level::new(), threads: threads.max(1), pool: OnceLock::new() }
    }

    /// One single-threaded `Cpu` for each vector width that this processor can run.
    pub fn every_width() -> Vec<Self> {
        let mut levels = vec![Level::baseline()];
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        {
            let widest = Level::new();
            levels.extend(widest.as_sse4_2().map(Level::Sse4_2));
            levels.extend(widest.as_avx2().map(Level::Avx2));
            levels.extend(widest.as_avx512().map(Level::Avx512));
        }
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        levels.push(Level::new());
        levels.into_iter().map(|level| Self { level, threads: 1, pool: OnceLock::new() }).collect()
    }

    /// The instruction set, for `fearless_simd::dispatch!`.
    pub fn level(&self) -> Level {
        self.level
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    /// Calls `work(start, chunk)` on every run of `length` items, in parallel if that pays.
    /// The runs are the same on any number of threads, so results do not depend on it.
    pub fn chunks<T: Send>(
        &self,
        items: &mut [T],
        length: usize,
        nanoseconds_per_item: f64,
        work: impl Fn(usize, &mut [T]) + Sync,
    ) {
        let run = |(index, chunk): (usize, &mut [T])| work(index * length, chunk);
        match self.pool_for(items.len() as f64 * nanoseconds_per_item) {
            Some(pool) => {
                pool.install(|| items.par_chunks_mut(length).enumerate().with_max_len(1).for_each(run))
            }
            None => items.chunks_mut(length).enumerate().for_each(run),
        }
    }

    /// [`Self::chunks`] over two lists of one length.
    pub(crate) fn zip_chunks<A: Send, B: Send>(
        &self,
        (first, second): (&mut [A], &mut [B]),
        length: usize,
        nanoseconds_per_item: f64,
        work: impl Fn(usize, &mut [A], &mut [B]) + Sync,
    ) {
        assert_eq!(first.len(), second.len());
        let run =
            |(index, (first, second)): (usize, (&mut [A], &mut [B]))| work(index * length, first, second);
        match self.pool_for(first.len() as f64 * nanoseconds_per_item) {
            Some(pool) => pool.install(|| {
                let pairs = first.par_chunks_mut(length).zip(second.par_chunks_mut(length));
                pairs.enumerate().with_max_len(1).for_each(run);
            }),
            None => first.chunks_mut(length).zip(second.chunks_mut(length)).enumerate().for_each(run),
        }
    }

    /// Runs two jobs that take this long between them, side by side if that pays.
    pub(crate) fn join<A: Send, B: Send>(
        &self,
        nanoseconds: f64,
        first: impl FnOnce() -> A + Send,
        second: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        match self.pool_for(nanoseconds) {
            Some(pool) => pool.join(first, second),
            None => (first(), second()),
        }
    }

    /// Runs a job of several stages. Entering the pool once keeps its workers awake between them.
    pub(crate) fn staged<Output: Send>(
        &self,
        nanoseconds: f64,
        job: impl FnOnce() -> Output + Send,
    ) -> Output {
        match self.pool_for(nanoseconds) {
            Some(pool) => pool.install(job),
            None => job(),
        }
    }

    /// The number of threads that a job of this length would get.
    pub(crate) fn threads_for(&self, nanoseconds: f64) -> usize {
        self.pool_for(nanoseconds).map_or(1, |_| self.threads)
    }

    /// The pool, if a job of this length is worth waking it for.
    pub fn pool_for(&self, nanoseconds: f64) -> Option<&rayon::ThreadPool> {
        if self.threads == 1 || nanoseconds < SERIAL_STAGE_NANOSECONDS {
            return None;
        }
        if nanoseconds < SERIAL_NANOSECONDS {
            let pool = &self.pool.get()?.as_ref()?.threads;
            return pool.current_thread_index().map(|_| pool);
        }
        self.pool.get_or_init(|| Pool::start(self.threads)).as_ref().map(|pool| &pool.threads)
    }
}

impl Pool {
    /// `None` if the system refuses threads; work then stays serial.
    fn start(count: usize) -> Option<Self> {
        let mut handles = Vec::new();
        let threads = rayon::ThreadPoolBuilder::new()
            .num_threads(count)
            .spawn_handler(|worker| {
                let builder = std::thread::Builder::new().name(format!("ferrig-{}", worker.index()));
                handles.push(builder.spawn(|| worker.run())?);
                Ok(())
            })
            .build();
        match threads {
            Ok(threads) => Some(Self { threads, handles }),
            Err(_) => {
                join(handles);
                None
            }
        }
    }
}

fn join(handles: Vec<JoinHandle<()>>) {
    for handle in handles {
        // A panic in a job has already been passed to the job's caller.
        let _ = handle.join();
    }
}

impl Drop for Cpu {
    fn drop(&mut self) {
        if let Some(Pool { threads, handles }) = self.pool.take().flatten() {
            drop(threads);
            join(handles);
        }
    }
}
