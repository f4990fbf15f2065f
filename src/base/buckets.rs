//! Words dealt into buckets, which stay in memory up to a limit and go to disk beyond it.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::base::control::Control;
use crate::base::error::Result;

/// Few enough that the write position of every bucket stays in the first-level cache.
pub const MAX_BUCKETS: usize = 256;

/// What a pass over more than fits in memory may use.
#[derive(Clone)]
pub struct Room {
    /// The bytes of memory to stay within.
    pub memory: usize,
    /// The bytes that one thread can expect to keep in cache; at least 64.
    pub cache: usize,
    /// Where to spill.
    pub folder: PathBuf,
}

impl Room {
    /// Groups slices of `cache` bytes into rounds, whose blocks take a small share of the memory.
    pub fn rounds<T: Clone>(&self, slices: Vec<T>) -> Vec<Vec<T>> {
        slices.chunks((self.memory / 32 / self.cache).clamp(1, 128)).map(<[T]>::to_vec).collect()
    }
}

/// The width of records that each begin with the number of words that follow.
pub const PREFIXED: usize = 0;

/// Evaluates `$body` with `$width` a constant where it is small, so that loops over a record unroll.
macro_rules! unrolled {
    ($width:ident => $body:expr) => {
        unrolled!($width => $body, 1 2 3 4 5)
    };
    ($width:ident => $body:expr, $($small:literal)*) => {
        match $width {
            $($small => {
                let $width: usize = $small;
                $body
            })*
            _ => $body,
        }
    };
}
pub(crate) use unrolled;

/// The records of one `width`, or [`PREFIXED`] ones, that lie end to end.
#[inline(always)]
pub fn records(mut words: &[u32], width: usize) -> impl Iterator<Item = &[u32]> + Clone {
    std::iter::from_fn(move || {
        words.split_off(..if width == PREFIXED { *words.first()? as usize + 1 } else { width })
    })
}

/// Records ordered by bucket.
pub struct Block {
    words: Vec<u32>,
    starts: Vec<usize>,
}

impl Block {
    /// Orders `records`, given as (bucket, record), by a counting sort.
    #[inline(always)]
    pub fn deal(records: impl Iterator<Item = (u8, impl AsRef<[u32]>)> + Clone, buckets: usize) -> Self {
        let mut next = [0; MAX_BUCKETS];
        records.clone().for_each(|(bucket, record)| next[usize::from(bucket)] += record.as_ref().len());
        let mut starts = vec![0; buckets + 1];
        for bucket in 0..buckets {
            starts[bucket + 1] = starts[bucket] + std::mem::replace(&mut next[bucket], starts[bucket]);
        }
        let mut words = vec![0; starts[buckets]];
        for (bucket, record) in records {
            let (next, record) = (&mut next[usize::from(bucket)], record.as_ref());
            words[*next..*next + record.len()].copy_from_slice(record);
            *next += record.len();
        }
        Self { words, starts }
    }

    fn bucket(&self, bucket: usize) -> &[u32] {
        &self.words[self.starts[bucket]..self.starts[bucket + 1]]
    }
}

/// The blocks dealt so far.
pub struct Buckets {
    count: usize,
    held: Vec<Block>,
    held_words: usize,
    file: Option<Mutex<File>>,
    /// For each spill and each bucket, the place and the length of its bytes in the file.
    spills: Vec<Vec<(u64, usize)>>,
}

impl Buckets {
    /// `count` empty buckets.
    pub fn new(count: usize) -> Self {
        Self { count, held: Vec::new(), held_words: 0, file: None, spills: Vec::new() }
    }

    /// The number of buckets.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The bytes in memory.
    pub fn held_bytes(&self) -> usize {
        4 * self.held_words
    }

    /// The words in one bucket, in memory or on disk.
    pub fn words(&self, bucket: usize) -> usize {
        let spilled: usize = self.spills.iter().map(|extents| extents[bucket].1 / 4).sum();
        spilled + self.held.iter().map(|block| block.bucket(bucket).len()).sum::<usize>()
    }

    /// Adds a block that was dealt into as many buckets.
    pub fn push(&mut self, block: Block) {
        if !block.words.is_empty() {
            self.held_words += block.words.len();
            self.held.push(block);
        }
    }

    /// Moves what is in memory to a file in `folder`, if it is more than `limit` bytes.
    pub fn spill_above(&mut self, limit: usize, folder: &Path, control: &Control) -> Result<()> {
        if self.held_bytes() <= limit {
            return Ok(());
        }
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(Mutex::new(nameless_file(folder)?)),
        };
        let file: &Mutex<_> = file;
        let write = |bytes: &mut Vec<u8>, bucket| {
            bytes.clear();
            for block in &self.held {
                bytes.extend(block.bucket(bucket).iter().flat_map(|word| word.to_ne_bytes()));
            }
            let mut file = file.lock().expect("no panic under this lock");
            let place = file.seek(SeekFrom::End(0))?;
            file.write_all(bytes)?;
            Ok((place, bytes.len()))
        };
        self.spills.push(control.map((0..self.count).collect(), Vec::new, write)?);
        (self.held, self.held_words) = (Vec::new(), 0);
        Ok(())
    }

    /// Calls `visit` on all of one bucket, in the order they were dealt, in pieces that hold whole records.
    pub fn visit(
        &self,
        bucket: usize,
        control: &Control,
        mut visit: impl FnMut(&[u32]) -> Result<()>,
    ) -> Result<()> {
        let (mut bytes, mut words) = (Vec::new(), Vec::new());
        for &(place, length) in self.spills.iter().map(|extents| &extents[bucket]) {
            control.check()?;
            bytes.resize(length, 0);
            let mut file = self.file.as_ref().expect("spilled").lock().expect("no panic under this lock");
            file.seek(SeekFrom::Start(place))?;
            file.read_exact(&mut bytes)?;
            drop(file);
            words.clear();
            words.extend(bytes.as_chunks().0.iter().map(|&word| u32::from_ne_bytes(word)));
            visit(&words)?;
        }
        self.held.chunks(64).try_for_each(|blocks| {
            control.check()?;
            blocks.iter().try_for_each(|block| visit(block.bucket(bucket)))
        })
    }
}

/// A file that is removed as soon as it is open, so that even a killed process leaves nothing behind.
fn nameless_file(folder: &Path) -> io::Result<File> {
    static SERIAL: AtomicU64 = AtomicU64::new(0);
    let mut options = File::options();
    options.read(true).write(true).create_new(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    loop {
        let path = folder.join(format!("hyperdeg-{}-{}", std::process::id(), SERIAL.fetch_add(1, Relaxed)));
        match options.open(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            opened => return opened.and_then(|file| fs::remove_file(&path).map(|()| file)),
        }
    }
}
