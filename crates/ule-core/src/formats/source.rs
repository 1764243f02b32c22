//! A file's bytes, packed or not, and the other files that it names.

use super::text;
use crate::error::{Error, Result};
use std::borrow::Cow;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

/// Files may include each other this deep, which is a generous guess at what a kit needs. A file
/// that includes itself ends here.
pub const MAX_INCLUDE_DEPTH: usize = 16;
/// Deflate packs no better than this: its longest match, of 258 bytes, takes at least two bits.
const BEST_RATIO: usize = 1032;
/// How their files start.
const OTHER_PACKERS: [(&[u8], &str); 4] = [
    (b"\xfd7zXZ", "xz"),
    (b"BZh91AY", "bzip2"),
    (b"\x28\xb5\x2f\xfd", "zstd"),
    (b"PK\x03\x04", "zip"),
];

pub fn is_gzipped(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0x1f, 0x8b])
}

fn damaged() -> Error {
    Error::new("the gzip file is damaged or cut off")
}

/// Unpacks a gzipped file, and passes any other through. The limit holds for both.
pub fn unpacked(bytes: &[u8], limit: usize) -> Result<Cow<'_, [u8]>> {
    text::check_length(bytes.len(), limit)?;
    if let Some((_, packer)) = OTHER_PACKERS.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(Error::new(format!(
            "the file is packed with {packer}; unpack it, or use gzip"
        )));
    }
    if !is_gzipped(bytes) {
        return Ok(bytes.into());
    }
    // The last four bytes are the unpacked length, unless the file is damaged.
    let claimed = u32::from_le_bytes(*bytes.last_chunk().ok_or_else(damaged)?) as usize;
    if claimed > limit {
        text::check_length(inflate(bytes, limit, &mut std::io::sink())?, limit)?;
    }
    let mut plain =
        Vec::with_capacity(claimed.min(limit).min(bytes.len().saturating_mul(BEST_RATIO)));
    text::check_length(inflate(bytes, limit, &mut plain)?, limit)?;
    Ok(plain.into())
}

/// Unpacks each member of a gzip file, up to one byte past the limit, and gives the length. Tapes
/// pad files with zeros.
fn inflate(mut packed: &[u8], limit: usize, plain: &mut impl Write) -> Result<usize> {
    let mut length = 0;
    while length <= limit && packed.iter().any(|&byte| byte != 0) {
        let mut member =
            flate2::bufread::GzDecoder::new(&mut packed).take((limit + 1 - length) as u64);
        length += std::io::copy(&mut member, plain).map_err(|_| damaged())? as usize;
    }
    Ok(length)
}

/// The first `length` bytes once unpacked, or as many as can be had.
pub fn start_of(bytes: &[u8], length: usize) -> Cow<'_, [u8]> {
    if !is_gzipped(bytes) {
        return bytes[..bytes.len().min(length)].into();
    }
    let mut plain = Vec::new();
    // Whoever reads the whole file reports its damage.
    flate2::bufread::MultiGzDecoder::new(bytes).take(length as u64).read_to_end(&mut plain).ok();
    plain.into()
}

/// A file's name without its folder, its `.gz` and its extension.
pub fn stem(name: &str) -> &str {
    let name = name.rsplit(['/', '\\']).next().unwrap_or(name);
    let name = name.strip_suffix(".gz").unwrap_or(name);
    name.rsplit_once('.').map(|(stem, _)| stem).filter(|stem| !stem.is_empty()).unwrap_or(name)
}

/// Gives a file's bytes, or None if there is no such file.
pub type Finder<'a> = &'a dyn Fn(&Path) -> Option<Result<Vec<u8>>>;

/// Where a file is, and how to reach its neighbours.
#[derive(Clone, Copy)]
pub struct Location<'a> {
    pub path: &'a Path,
    pub find: Finder<'a>,
}

impl Location<'_> {
    /// For text that has no neighbours.
    pub fn nowhere() -> Self {
        Self { path: Path::new(""), find: &|_| None }
    }

    /// The path and the bytes of a file that this one names: beside it, or else in the working
    /// folder.
    pub fn neighbour(self, name: &str) -> Option<(PathBuf, Result<Vec<u8>>)> {
        let beside = self.path.parent().unwrap_or(self.path).join(name);
        [beside, name.into()]
            .into_iter()
            .find_map(|path| (self.find)(&path).map(|bytes| (path, bytes)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::gzipped;

    #[test]
    fn the_limit_holds_once_unpacked_and_damage_is_named() {
        let packed = gzipped(&[b'x'; 5000]);
        assert_eq!(unpacked(&packed, 5000).unwrap().len(), 5000);
        assert!(unpacked(&packed, 4999).unwrap_err().to_string().contains("limit"));
        assert_eq!(
            unpacked(&[&packed[..], &packed, &[0; 512]].concat(), 10_000).unwrap().len(),
            10_000
        );
        assert!(unpacked(b"\xfd7zXZ\0", 5000).unwrap_err().to_string().contains("packed with xz"));
        for length in 2..packed.len() {
            assert_eq!(unpacked(&packed[..length], 1 << 20), Err(damaged()), "{length}");
        }
    }

    #[test]
    fn a_stem_has_no_packing() {
        assert_eq!(["a/c17.bench.gz", "c17.bench", "c17"].map(stem), ["c17"; 3]);
    }
}
