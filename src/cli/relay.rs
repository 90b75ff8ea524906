//! Writes a large output on a second thread while the first thread continues to produce it.

use std::io;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};
use std::thread::{self, Scope, ScopedJoinHandle};

use hexdrop_formats::codec::Sink;

/// The writer thread starts after this many bytes. For a smaller output, a thread costs more than it saves.
const THREAD_THRESHOLD: u64 = 1 << 20;
/// The queue is long enough that the threads do not wait for each other at every chunk.
const QUEUE_LENGTH: usize = 8;

/// Passes the chunks from `produce` to `write`, in order. Nothing is written after the first error.
pub fn relay<T>(
    write: impl FnMut(&[u8]) -> io::Result<()> + Send,
    produce: impl FnOnce(Sink) -> T,
) -> (T, io::Result<()>) {
    let write = Mutex::new(write);
    let write = &|chunk: &[u8]| write.lock().map_err(|_| io::ErrorKind::Other)?(chunk);
    thread::scope(|scope| {
        let (mut writer, mut size, mut status) = (None, 0, Ok(()));
        let result = produce(&mut |chunk| {
            if let Some(writer) = &writer {
                return WriterThread::send(writer, chunk);
            }
            if status.is_ok() {
                (status, size) = (write(chunk), size + chunk.len() as u64);
            }
            if status.is_ok() && size >= THREAD_THRESHOLD {
                // If the thread cannot be started, keep writing on this thread.
                writer = WriterThread::start(scope, write).ok();
            }
            status.is_ok()
        });
        (result, status.and(writer.map_or(Ok(()), WriterThread::finish)))
    })
}

struct WriterThread<'scope> {
    queue: SyncSender<Vec<u8>>,
    /// Buffers that have been written and can be reused.
    free_buffers: Receiver<Vec<u8>>,
    thread: ScopedJoinHandle<'scope, io::Result<()>>,
}

impl<'scope> WriterThread<'scope> {
    fn start(
        scope: &'scope Scope<'scope, '_>,
        write: &'scope (impl Fn(&[u8]) -> io::Result<()> + Sync),
    ) -> io::Result<Self> {
        let ((queue, chunks), (recycle, free_buffers)) = (sync_channel::<Vec<u8>>(QUEUE_LENGTH), channel());
        let thread = thread::Builder::new().spawn_scoped(scope, move || {
            for chunk in chunks {
                write(&chunk)?;
                _ = recycle.send(chunk);
            }
            Ok(())
        })?;
        Ok(Self { queue, free_buffers, thread })
    }

    /// Queues a chunk. Returns false once a write has failed.
    fn send(&self, chunk: &[u8]) -> bool {
        let mut buffer = self.free_buffers.try_recv().unwrap_or_default();
        chunk.clone_into(&mut buffer);
        self.queue.send(buffer).is_ok()
    }

    fn finish(self) -> io::Result<()> {
        drop(self.queue);
        self.thread.join().map_err(|_| io::ErrorKind::Other)?
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;

    const CHUNK: usize = 100_000;

    /// Sends 100 chunks, each filled with its number, to a simulated disk that holds `capacity` chunks.
    fn write_chunks(capacity: usize) -> (Vec<u8>, usize, io::Result<()>) {
        let mut numbers = Vec::new();
        let write = |chunk: &[u8]| {
            assert_eq!(chunk, vec![chunk[0]; CHUNK]);
            numbers.push(chunk[0]);
            if numbers.len() > capacity { Err(io::ErrorKind::StorageFull.into()) } else { Ok(()) }
        };
        let (sent, status) =
            relay(write, |sink| (0..100).filter(|&number| sink(&vec![number; CHUNK])).count());
        (numbers, sent, status)
    }

    #[test]
    fn every_chunk_is_written_in_order() {
        let (numbers, sent, status) = write_chunks(100);
        assert_eq!((numbers, sent, status.is_ok()), ((0..100).collect(), 100, true));
    }

    #[test]
    fn a_failure_on_either_thread_is_reported_and_stops_writing() {
        for capacity in [0, 3, 10, 50, 99] {
            let (numbers, sent, status) = write_chunks(capacity);
            assert_eq!(numbers, (0..=capacity as u8).collect::<Vec<_>>());
            assert!(sent <= capacity + 1 + QUEUE_LENGTH);
            assert_eq!(status.unwrap_err().kind(), io::ErrorKind::StorageFull);
        }
    }
}
