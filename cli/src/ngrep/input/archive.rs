//! Compressed files, told by their first bytes.

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use liblzma::bufread::XzDecoder;
use liblzma::stream::{CONCATENATED, Stream as XzStream};

/// This many first bytes tell the format, and so does a shorter start that has a newline.
pub const SIGNATURE: usize = 10;

/// Files with these endings are taken to be compressed, whatever is in them, unless that is text.
const ENDINGS: [&str; 14] =
    ["gz", "tgz", "zst", "zstd", "xz", "txz", "lzma", "bz2", "tbz2", "br", "lz", "lz4", "lzo", "Z"];

/// Compressed bytes to a read.
const BUFFER: usize = 64 << 10;

/// The most that `zstd --long` takes.
const LARGEST_WINDOW_LOG: u32 = if usize::BITS > 32 { 31 } else { 30 };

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
            // It has no signature, but its usual settings and then the size of its dictionary.
            [0x5D, 0, 0, low, high, ..]
                if matches!(low.count_ones() + high.count_ones(), 1 | 2) =>
            {
                Format::Lzma
            }
            [_, _, _, ..] if ending == "lzma" && !is_text() => Format::Lzma,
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
            Format::Gzip => members(source, GzDecoder::new, GzDecoder::into_inner),
            Format::Bzip2 => members(source, BzDecoder::new, BzDecoder::into_inner),
            Format::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(source)?;
                decoder.window_log_max(LARGEST_WINDOW_LOG)?;
                Box::new(decoder)
            }
            Format::Xz => {
                let stream = XzStream::new_stream_decoder(u64::MAX, CONCATENATED)?;
                Box::new(XzDecoder::new_stream(source, stream))
            }
            Format::Lzma => {
                Box::new(XzDecoder::new_stream(source, XzStream::new_lzma_decoder(u64::MAX)?))
            }
            Format::Other(name) | Format::Bundle(name) => {
                return refuse(&format!("is in the {name} format"));
            }
            Format::Unknown => return refuse("is damaged, or compressed in an unknown way"),
        })
    }
}

/// The members of a file, one after another. Tapes and block devices pad them with zeros, which gzip
/// and bzip2 themselves allow.
struct Members<R, D> {
    current: Option<D>,
    open: fn(R) -> D,
    close: fn(D) -> R,
}

fn members<'a, R: BufRead + 'a, D: Read + 'a>(
    source: R,
    open: fn(R) -> D,
    close: fn(D) -> R,
) -> Stream<'a> {
    Box::new(Members { current: Some(open(source)), open, close })
}

impl<R: BufRead, D: Read> Read for Members<R, D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.current {
            let len = member.read(buffer)?;
            if len > 0 || buffer.is_empty() {
                return Ok(len);
            }
            if let Some(mut source) = self.current.take().map(self.close)
                && skip_zeros(&mut source)?
            {
                self.current = Some((self.open)(source));
            }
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
