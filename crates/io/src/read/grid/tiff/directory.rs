//! The tags of TIFF 6 and of BigTIFF. Values are fetched when they are asked for, and only if the file
//! is long enough to hold them.

use std::io::{Read, Seek, SeekFrom};

use crate::budget::Budget;
use crate::read::binary::{Endian, Scalar};
use crate::read::error::{ReadError, Result, invalid};

pub fn damaged(detail: impl std::fmt::Display) -> ReadError {
    invalid!("the TIFF is cut short or damaged ({detail})")
}

#[derive(Clone, Copy)]
pub enum Bytes<'a> {
    InMemory(&'a [u8]),
    OnDisk(&'a std::fs::File),
}

pub struct File<'a> {
    source: Bytes<'a>,
    pub len: u64,
    pub endian: Endian,
    /// The type of a place or a count.
    word: Scalar,
    budget: &'a Budget<'a>,
}

impl<'a> File<'a> {
    pub fn open(source: Bytes<'a>, budget: &'a Budget<'a>) -> Result<Self> {
        let len = match source {
            Bytes::InMemory(bytes) => bytes.len() as u64,
            Bytes::OnDisk(file) => file.metadata()?.len(),
        };
        let file = Self { source, len, endian: Endian::Little, word: Scalar::U32, budget };
        let (endian, word) = match &file.bytes(0, 4)?[..] {
            b"II*\0" => (Endian::Little, Scalar::U32),
            b"MM\0*" => (Endian::Big, Scalar::U32),
            b"II+\0" => (Endian::Little, Scalar::U64),
            b"MM\0+" => (Endian::Big, Scalar::U64),
            _ => {
                return Err(invalid!(
                    "this is not a TIFF file: it does not start with `II` or `MM`"
                ));
            }
        };
        Ok(Self { endian, word, ..file })
    }

    fn bytes(&self, start: u64, count: u64) -> Result<Vec<u8>> {
        if start.saturating_add(count) > self.len {
            return Err(damaged("a tag lies past its end"));
        }
        let mut bytes = self.budget.scratch().filled(0, count as usize)?;
        match self.source {
            Bytes::InMemory(all) => bytes.copy_from_slice(&all[start as usize..][..count as usize]),
            Bytes::OnDisk(mut file) => {
                file.seek(SeekFrom::Start(start)).and_then(|_| file.read_exact(&mut bytes))?
            }
        }
        Ok(bytes)
    }

    fn whole(&self, at: u64, scalar: Scalar) -> Result<u64> {
        Ok(scalar.decode(&self.bytes(at, scalar.size() as u64)?, self.endian) as u64)
    }

    pub fn first_directory(&self) -> Result<Directory<'_>> {
        self.directory(self.whole(self.word.size() as u64, self.word)?)
    }

    fn directory(&self, at: u64) -> Result<Directory<'_>> {
        let counter = if self.word == Scalar::U32 { Scalar::U16 } else { Scalar::U64 };
        let (count, size) = (self.whole(at, counter)?, 4 + 2 * self.word.size() as u64);
        let start = at + counter.size() as u64;
        let entries = self.bytes(start, count.saturating_mul(size))?;
        let next = self.whole(start + entries.len() as u64, self.word).unwrap_or(0);
        Ok(Directory { file: self, entries, next })
    }
}

pub struct Directory<'a> {
    pub file: &'a File<'a>,
    entries: Vec<u8>,
    next: u64,
}

impl Directory<'_> {
    pub fn next(&self) -> Result<Option<Self>> {
        (self.next != 0).then(|| self.file.directory(self.next)).transpose()
    }

    /// The type and the bytes of a tag's values; none if it is absent.
    pub fn raw(&self, tag: u16) -> Result<(Scalar, Vec<u8>)> {
        use Scalar::{F32, F64, I8, I16, I32, I64, U8, U16, U32, U64};
        let File { endian, word, .. } = *self.file;
        let mut entries = self.entries.chunks_exact(4 + 2 * word.size());
        let Some(entry) = entries.find(|entry| U16.decode(entry, endian) == f64::from(tag)) else {
            return Ok((U8, Vec::new()));
        };
        let scalar = match U16.decode(&entry[2..], endian) as u16 {
            1 | 2 | 7 => U8,
            3 => U16,
            4 => U32,
            6 => I8,
            8 => I16,
            9 => I32,
            11 => F32,
            12 => F64,
            16 => U64,
            17 => I64,
            other => return Err(damaged(format_args!("tag {tag} has the type {other}"))),
        };
        let size = (word.decode(&entry[4..], endian) as u64).saturating_mul(scalar.size() as u64);
        Ok(match &entry[4 + word.size()..] {
            own if size <= own.len() as u64 => (scalar, own[..size as usize].to_vec()),
            place => (scalar, self.file.bytes(word.decode(place, endian) as u64, size)?),
        })
    }

    pub fn numbers(&self, tag: u16) -> Result<Vec<f64>> {
        let (scalar, bytes) = self.raw(tag)?;
        let values = bytes.chunks_exact(scalar.size());
        Ok(self.file.budget.collect(values.map(|raw| scalar.decode(raw, self.file.endian)))?)
    }

    /// The first value.
    pub fn whole(&self, tag: u16) -> Result<Option<u32>> {
        let (scalar, bytes) = self.raw(tag)?;
        Ok((!bytes.is_empty()).then(|| scalar.decode(&bytes, self.file.endian) as u32))
    }

    pub fn text(&self, tag: u16) -> Result<String> {
        Ok(String::from_utf8_lossy(&self.raw(tag)?.1).trim_matches(|c| c <= ' ').into())
    }
}
