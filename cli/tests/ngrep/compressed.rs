//! `--search-zip`.

use std::io::{Read, Write};

use crate::Folder;

type Compress = fn(&[u8]) -> Vec<u8>;

const FORMATS: [(&str, Compress); 4] = [("gz", gzip), ("zst", zstd), ("xz", xz), ("bz2", bzip2)];

fn all_of(mut encoder: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    encoder.read_to_end(&mut bytes).unwrap();
    bytes
}

fn gzip(text: &[u8]) -> Vec<u8> {
    all_of(flate2::read::GzEncoder::new(text, flate2::Compression::fast()))
}

fn zstd(text: &[u8]) -> Vec<u8> {
    zstd::encode_all(text, 1).unwrap()
}

fn xz(text: &[u8]) -> Vec<u8> {
    let options = lzma_rust2::XzOptions::with_preset(1);
    let mut encoder = lzma_rust2::XzWriter::new(Vec::new(), options).unwrap();
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

fn bzip2(text: &[u8]) -> Vec<u8> {
    all_of(bzip2::read::BzEncoder::new(text, bzip2::Compression::fast()))
}

#[test]
fn each_format_in_several_members() {
    for (_, compress) in FORMATS {
        let members = [compress(b"a1\n"), compress(b""), compress(b"a2\n")].concat();
        let folder = Folder::with(&[("f", members), ("wide", compress(b"\xFF\xFEa\x003\0"))]);
        folder.write("plain.gz", "BZh9 a4\n");
        folder.prints("ngrep --search-zip -h a f wide plain.gz", "a1\na2\na3\nBZh9 a4\n");
        folder.prints("cat f | NGREP_BLOCK_SIZE=1 ngrep --search-zip -n 2", "2:a2\n");
    }
}

#[test]
fn skippable_frames_and_padding() {
    let folder = Folder::with(&[
        ("1", [b"\x50\x2A\x4D\x18\x02\0\0\0xx".to_vec(), zstd(b"a1\n")].concat()),
        ("2", [gzip(b"a2\n"), vec![0; 70_000]].concat()),
        ("3", [xz(b"a3\n"), vec![0; 8]].concat()),
    ]);
    folder.prints("ngrep --search-zip -h a 1 2 3; echo $?", "a1\na2\na3\n0\n");
}

#[test]
fn what_cannot_be_read_is_an_error() {
    let folder = Folder::with(&[("f.zip", b"PK\x03\x04a"), ("f.br", b"\x8B\x01\x80a\x03")]);
    folder.refuses("ngrep --search-zip a f.zip", "f.zip: is in the zip format");
    folder.refuses("ngrep --search-zip a f.br", "f.br: is damaged, or compressed in an unknown");
    for (ending, compress) in FORMATS {
        let (whole, name) =
            ([compress(b"a1\n"), compress(b"a2\n")].concat(), format!("f.{ending}"));
        folder.write(&name, &whole[..whole.len() - 5]);
        let outcome = folder.shell(&format!("ngrep --search-zip a {name}"));
        assert!(outcome.status == 2 && outcome.stderr.contains(&name), "{outcome:?}");
        assert!(outcome.text().starts_with("a1\n"), "{name}: {outcome:?}");
        folder.write(&name, &whole[1..]);
        folder.refuses(&format!("ngrep --search-zip a {name}"), &name);
    }
}

#[test]
fn a_bundle_is_an_error_only_if_it_is_named() {
    let folder = Folder::with(&[("a", &b"x\n"[..]), ("b.docx", b"PK\x03\x04\0x")]);
    folder.prints("ngrep --search-zip x .", "./a:x\n");
    folder.refuses("ngrep --search-zip x b.docx", "zip format");
}
