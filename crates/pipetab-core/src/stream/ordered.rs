//! A parallel map that keeps order, in bounded memory.
//!
//! rayon's bridge from an iterator neither keeps order nor holds a fast producer back. Here each
//! thread also takes its own turn at producing, so a block is parsed by the core that read it.

use std::collections::BTreeMap;
use std::hint;
use std::num::NonZeroUsize;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// Input smaller than this takes less time to process than a thread takes to start.
const SMALL_BYTES: usize = 64 * 1024;

/// No item is produced while this much is under way, so long lines are handled one at a time.
const IN_FLIGHT_BYTES: usize = 4 * 1024 * 1024;

/// Passes each item from `produce` through `work`, on up to `threads` threads, and then to
/// `consume` in the order of production. `produce` gives each item with its size in bytes.
///
/// The first error, in that order, ends the work and is returned.
///
/// With one thread, and in WebAssembly, it spawns none and reads no clock.
pub fn ordered<T: Send, U: Send, E: Send>(
    threads: NonZeroUsize,
    mut produce: impl FnMut() -> Result<Option<(T, usize)>, E> + Send,
    work: impl Fn(T) -> U + Sync,
    mut consume: impl FnMut(U) -> Result<(), E> + Send,
) -> Result<(), E> {
    let mut done = 0;
    let mut first = loop {
        let Some((item, bytes)) = produce()? else {
            return Ok(());
        };
        done = bytes.saturating_add(done);
        if !cfg!(target_family = "wasm") && threads.get() > 1 && done >= SMALL_BYTES {
            break Some((item, bytes));
        }
        consume(work(item))?;
    };
    let helpers = affordable_helpers(threads.get() - 1);
    let produce = || {
        first
            .take()
            .map_or_else(&mut produce, |item| Ok(Some(item)))
    };
    let pool = Pool {
        producer: Mutex::new(Producer {
            produce,
            ticket: 0,
            ended: false,
        }),
        consume: Mutex::new(consume),
        queue: Mutex::new(Queue {
            ready: BTreeMap::new(),
            turn: 0,
            items: 0,
            bytes: 0,
            stopped: false,
            error: None,
        }),
        room: Condvar::new(),
        most_items: 4 * (helpers + 1),
    };
    thread::scope(|scope| {
        for _ in 0..helpers {
            // If the system has no thread to spare, the others do its share.
            let _ = thread::Builder::new().spawn_scoped(scope, || pool.run(&work));
        }
        pool.run(&work);
    });
    lock(&pool.queue).error.take().map_or(Ok(()), Err)
}

/// How many of `wanted` more threads can be kept busy, and have room under a cap on memory.
///
/// A thread that starts and then finds no memory ends the process, so the room is tried first. It
/// is only reserved and never touched, which costs two system calls.
fn affordable_helpers(wanted: usize) -> usize {
    /// A stack, and the address space that glibc reserves for a thread's heap.
    const THREAD_BYTES: usize = 72 * 1024 * 1024;
    let has_room = |helpers: usize| {
        let mut room = Vec::<u8>::new();
        let reserved = room.try_reserve_exact((helpers + 1).saturating_mul(THREAD_BYTES));
        // The optimiser would drop an allocation that nothing uses.
        hint::black_box(&mut room);
        reserved.is_ok()
    };
    let mut helpers = wanted.min(IN_FLIGHT_BYTES / SMALL_BYTES);
    while helpers > 0 && !has_room(helpers) {
        helpers /= 2;
    }
    helpers
}

struct Pool<P, C, U, E> {
    producer: Mutex<Producer<P>>,
    consume: Mutex<C>,
    queue: Mutex<Queue<U, E>>,
    room: Condvar,
    most_items: usize,
}

struct Producer<P> {
    produce: P,
    ticket: u64,
    ended: bool,
}

struct Queue<U, E> {
    /// Finished work that waits for its turn, with the size of the item it came from.
    ready: BTreeMap<u64, (Result<U, E>, usize)>,
    turn: u64,
    /// The number of items produced and not yet consumed. `bytes` is their total size.
    items: usize,
    bytes: usize,
    stopped: bool,
    error: Option<E>,
}

/// Locks `mutex` and ignores poisoning, since a panic stops [`ordered`], which rethrows it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Like [`lock`], but spins briefly first. It is for a mutex that is held about as long as reading
/// a block takes. Sleeping and being woken takes longer, above all in a virtual machine.
fn lock_soon<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    const PATIENCE: Duration = Duration::from_micros(300);
    let start = Instant::now();
    while start.elapsed() < PATIENCE {
        match mutex.try_lock() {
            Ok(guard) => return guard,
            Err(_) => thread::yield_now(),
        }
    }
    lock(mutex)
}

impl<T, P, C, U, E> Pool<P, C, U, E>
where
    P: FnMut() -> Result<Option<(T, usize)>, E>,
    C: FnMut(U) -> Result<(), E>,
{
    fn run(&self, work: &impl Fn(T) -> U) {
        let _guard = StopOnPanic(self);
        while let Some((ticket, item, bytes)) = self.take() {
            self.deliver(ticket, item.map(work), bytes);
        }
    }

    fn take(&self) -> Option<(u64, Result<T, E>, usize)> {
        let mut producer = lock_soon(&self.producer);
        let full = |queue: &mut Queue<U, E>| {
            !queue.stopped && (queue.items >= self.most_items || queue.bytes >= IN_FLIGHT_BYTES)
        };
        let waited = self.room.wait_while(lock(&self.queue), full);
        if waited.unwrap_or_else(PoisonError::into_inner).stopped || producer.ended {
            return None;
        }
        let produced = (producer.produce)().transpose();
        producer.ended = !matches!(produced, Some(Ok(_)));
        let (item, bytes) = match produced? {
            Ok((item, bytes)) => (Ok(item), bytes),
            Err(error) => (Err(error), 0),
        };
        let mut queue = lock(&self.queue);
        queue.items += 1;
        queue.bytes += bytes;
        producer.ticket += 1;
        Some((producer.ticket - 1, item, bytes))
    }

    /// Queues a result, then consumes every result whose turn has come. The turn advances only
    /// after a result is consumed, so only one thread consumes at a time while the others work on
    /// new items.
    fn deliver(&self, ticket: u64, result: Result<U, E>, bytes: usize) {
        let mut queue = lock(&self.queue);
        queue.ready.insert(ticket, (result, bytes));
        while !queue.stopped {
            let turn = queue.turn;
            let Some((result, bytes)) = queue.ready.remove(&turn) else {
                return;
            };
            drop(queue);
            let outcome = result.and_then(&mut *lock(&self.consume));
            queue = lock(&self.queue);
            queue.turn += 1;
            queue.items -= 1;
            queue.bytes -= bytes;
            if let Err(error) = outcome {
                queue.stopped = true;
                queue.error = Some(error);
            }
            self.room.notify_all();
        }
    }
}

/// Keeps the other threads from waiting forever for a result that will not come.
struct StopOnPanic<'a, P, C, U, E>(&'a Pool<P, C, U, E>);

impl<P, C, U, E> Drop for StopOnPanic<'_, P, C, U, E> {
    fn drop(&mut self) {
        if thread::panicking() {
            lock(&self.0.queue).stopped = true;
            self.0.room.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Doubles the numbers below 500, where producing or consuming may fail at one of them.
    fn double(threads: usize, bad_input: u32, bad_output: u32) -> (Vec<u32>, Result<(), u32>) {
        let (mut numbers, mut seen) = (0..500, Vec::new());
        let outcome = ordered(
            NonZeroUsize::new(threads).unwrap(),
            || match numbers.next() {
                Some(number) if number == bad_input => Err(number),
                number => Ok(number.map(|number| (number, SMALL_BYTES))),
            },
            |number| {
                if number % 7 == 0 {
                    thread::yield_now();
                }
                number * 2
            },
            |doubled| {
                seen.push(doubled / 2);
                if doubled / 2 == bad_output {
                    Err(bad_output)
                } else {
                    Ok(())
                }
            },
        );
        (seen, outcome)
    }

    #[test]
    fn results_come_in_order() {
        for threads in [1, 2, 7] {
            assert_eq!(double(threads, 999, 999), ((0..500).collect(), Ok(())));
        }
    }

    #[test]
    fn the_earliest_error_ends_the_work() {
        for threads in [1, 2, 7] {
            assert_eq!(double(threads, 300, 999), ((0..300).collect(), Err(300)));
            assert_eq!(double(threads, 301, 300), ((0..301).collect(), Err(300)));
        }
    }

    #[test]
    #[should_panic]
    fn a_panic_resurfaces_instead_of_hanging() {
        let mut numbers = 0..500;
        let produce = || Ok::<_, ()>(numbers.next().map(|number| (number, SMALL_BYTES)));
        let work = |number| assert_ne!(number, 100);
        let _ = ordered(NonZeroUsize::new(3).unwrap(), produce, work, |()| Ok(()));
    }
}
