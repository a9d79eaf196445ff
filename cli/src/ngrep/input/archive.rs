//! Compressed files, told by their first bytes.

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::GzDecoder;

/// This many first bytes tell the format, and so does a shorter start that has a newline.
pub const SIGNATURE: usize = 10;

/// Files with these endings are taken to be compressed, whatever is in them, unless that is text.
const ENDINGS: [&str; 14] =
    ["gz", "tgz", "zst", "zstd", "xz", "txz", "lzma", "bz2", "tbz2", "br", "lz", "lz4", "lzo", "Z"];

/// Compressed bytes to a read.
const BUFFER: usize = 64 << 10;

#[derive(Clone, Copy)]
pub enum Format {
    Gzip,
    Zstd,
    Xz,
    Lzma,
    Bzip2,
    /// One that we know by name only, and that compresses one file.
    Other(&'static str),
    /// One that holds many files.
    Bundle(&'static str),
    /// The file's name says that it is compressed, and its bytes do not say how.
    Unknown,
}

type Stream<'a> = Box<dyn Read + 'a>;

impl Format {
    pub fn of(head: &[u8], path: Option<&Path>) -> Option<Format> {
        let ending = path.and_then(Path::extension).and_then(|it| it.to_str()).unwrap_or_default();
        let is_bzip2_block =
            |rest: &[u8]| rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17rE8P\x90");
        let is_text = || {
            let is_utf8 = std::str::from_utf8(head).err().is_none_or(|it| it.error_len().is_none());
            is_utf8 && !head.contains(&0)
        };
        Some(match head {
            [0x1F, 0x8B, ..] => Format::Gzip,
            // The second is a skippable frame.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Format::Zstd,
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Format::Xz,
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] if is_bzip2_block(rest) => Format::Bzip2,
            [0x5D, 0, 0, ..] if ending == "lzma" => Format::Lzma,
            [0x04, 0x22, 0x4D, 0x18, ..] | [0x02, 0x21, 0x4C, 0x18, ..] => Format::Other("lz4"),
            [0x1F, 0x9D, ..] => Format::Other("compress"),
            [b'L', b'Z', b'I', b'P', 1, ..] => Format::Other("lzip"),
            [0x89, b'L', b'Z', b'O', 0, ..] => Format::Other("lzop"),
            [b'P', b'K', 3, 4, ..] => Format::Bundle("zip"),
            [b'7', b'z', 0xBC, 0xAF, 0x27, 0x1C, ..] => Format::Bundle("7z"),
            [b'R', b'a', b'r', b'!', 0x1A, 0x07, ..] => Format::Bundle("rar"),
            _ if ENDINGS.contains(&ending) && !is_text() => Format::Unknown,
            _ => return None,
        })
    }

    /// Members that follow one another are one text.
    pub fn decompress(self, source: Stream<'_>) -> io::Result<Stream<'_>> {
        let source = BufReader::with_capacity(BUFFER, source);
        let refuse = |what: &str| {
            Err(io::Error::other(format!(
                "{what}; --search-zip reads gzip, zstd, xz, lzma and bzip2"
            )))
        };
        Ok(match self {
            Format::Gzip => Box::new(Members(Some(GzDecoder::new(source)))),
            Format::Zstd => Box::new(zstd::Decoder::with_buffer(source)?),
            Format::Xz => Box::new(lzma_rust2::XzReader::new(source, true)),
            Format::Lzma => {
                Box::new(lzma_rust2::LzmaReader::new_mem_limit(source, u32::MAX, None)?)
            }
            Format::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(source)),
            Format::Other(name) | Format::Bundle(name) => {
                return refuse(&format!("is in the {name} format"));
            }
            Format::Unknown => return refuse("is damaged, or compressed in an unknown way"),
        })
    }
}

/// The members of a gzip file. Tapes and block devices pad them with zeros, which gzip itself
/// allows.
struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let len = member.read(buffer)?;
            if len > 0 || buffer.is_empty() {
                return Ok(len);
            }
            let has_more = skip_zeros(member.get_mut())?;
            self.0 =
                self.0.take().filter(|_| has_more).map(|done| GzDecoder::new(done.into_inner()));
        }
        Ok(0)
    }
}

/// Says whether anything follows them.
fn skip_zeros(source: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let ahead = source.fill_buf()?;
        let zeros = ahead.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!ahead.is_empty());
        }
        source.consume(zeros);
    }
}
