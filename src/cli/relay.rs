//! Writes a large output on a second thread, while the first goes on making it.

use std::io;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};
use std::thread::{self, Scope, ScopedJoinHandle};

use hexdrop_formats::codec::Sink;

/// An output up to this size is not worth a thread.
const WRITTEN_DIRECTLY: u64 = 1 << 20;
/// Enough that neither thread waits for each chunk of the other.
const CHUNKS_UNDER_WAY: usize = 8;

/// Passes the chunks that `produce` makes to `write`, in order, and none after one that fails.
pub fn relay<T>(
    write: impl FnMut(&[u8]) -> io::Result<()> + Send,
    produce: impl FnOnce(Sink) -> T,
) -> (T, io::Result<()>) {
    let write = Mutex::new(write);
    let write = &|chunk: &[u8]| write.lock().map_err(|_| io::ErrorKind::Other)?(chunk);
    thread::scope(|scope| {
        let (mut helper, mut size, mut status) = (None, 0, Ok(()));
        let product = produce(&mut |chunk| {
            if let Some(helper) = &helper {
                return Helper::send(helper, chunk);
            }
            if status.is_ok() {
                (status, size) = (write(chunk), size + chunk.len() as u64);
            }
            if status.is_ok() && size >= WRITTEN_DIRECTLY {
                // Where no thread can be had, this one does it all.
                helper = Helper::start(scope, write).ok();
            }
            status.is_ok()
        });
        (product, status.and(helper.map_or(Ok(()), Helper::finish)))
    })
}

struct Helper<'scope> {
    full: SyncSender<Vec<u8>>,
    /// Buffers come back to be used again.
    emptied: Receiver<Vec<u8>>,
    thread: ScopedJoinHandle<'scope, io::Result<()>>,
}

impl<'scope> Helper<'scope> {
    fn start(
        scope: &'scope Scope<'scope, '_>,
        write: &'scope (impl Fn(&[u8]) -> io::Result<()> + Sync),
    ) -> io::Result<Self> {
        let ((full, chunks), (give_back, emptied)) = (sync_channel::<Vec<u8>>(CHUNKS_UNDER_WAY), channel());
        let thread = thread::Builder::new().spawn_scoped(scope, move || {
            for chunk in chunks {
                write(&chunk)?;
                _ = give_back.send(chunk);
            }
            Ok(())
        })?;
        Ok(Self { full, emptied, thread })
    }

    /// Gives false once a write has failed.
    fn send(&self, chunk: &[u8]) -> bool {
        let mut buffer = self.emptied.try_recv().unwrap_or_default();
        chunk.clone_into(&mut buffer);
        self.full.send(buffer).is_ok()
    }

    fn finish(self) -> io::Result<()> {
        drop(self.full);
        self.thread.join().map_err(|_| io::ErrorKind::Other)?
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;

    const CHUNK: usize = 100_000;

    /// Sends 100 chunks, each filled with its number, to a disk with room for so many.
    fn written(room: usize) -> (Vec<u8>, usize, io::Result<()>) {
        let mut numbers = Vec::new();
        let write = |chunk: &[u8]| {
            assert_eq!(chunk, vec![chunk[0]; CHUNK]);
            numbers.push(chunk[0]);
            if numbers.len() > room { Err(io::ErrorKind::StorageFull.into()) } else { Ok(()) }
        };
        let (sent, status) =
            relay(write, |sink| (0..100).filter(|&number| sink(&vec![number; CHUNK])).count());
        (numbers, sent, status)
    }

    #[test]
    fn every_chunk_is_written_in_order() {
        let (numbers, sent, status) = written(100);
        assert_eq!((numbers, sent, status.is_ok()), ((0..100).collect(), 100, true));
    }

    #[test]
    fn a_failure_on_either_thread_is_told_and_nothing_is_written_after_it() {
        for room in [0, 3, 10, 50, 99] {
            let (numbers, sent, status) = written(room);
            assert_eq!(numbers, (0..=room as u8).collect::<Vec<_>>());
            assert!(sent <= room + 1 + CHUNKS_UNDER_WAY);
            assert_eq!(status.unwrap_err().kind(), io::ErrorKind::StorageFull);
        }
    }
}
