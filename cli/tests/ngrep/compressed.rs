//! `--search-zip`.

use std::io::Read;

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
    liblzma::encode_all(text, 1).unwrap()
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
        ("4", [bzip2(b"a4\n"), vec![0; 500]].concat()),
        // A frame that asks for a window of 256 MiB, with one block that is not compressed.
        ("5", b"\x28\xB5\x2F\xFD\0\x90\x19\0\0a5\n".into()),
    ]);
    folder.prints("ngrep --search-zip -h a 1 2 3 4 5; echo $?", "a1\na2\na3\na4\na5\n0\n");
}

#[test]
fn lzma_needs_no_name() {
    let options = liblzma::stream::LzmaOptions::new_preset(1).unwrap();
    let stream = liblzma::stream::Stream::new_lzma_encoder(&options).unwrap();
    let lzma = all_of(liblzma::read::XzEncoder::new_stream(&b"hit\n"[..], stream));
    Folder::with(&[("f", lzma)]).prints("cat f | ngrep --search-zip hit", "hit\n");
}

#[test]
fn a_match_in_a_compressed_tar_file_is_reported() {
    let folder = Folder::with(&[("d/a.tgz", gzip(b"name\0\0\0hit\n\0\0"))]);
    folder.notes("ngrep --search-zip hit d", "", &["a.tgz: binary file matches"]);
}

#[test]
fn a_file_that_is_cut_short_gives_its_lines_up_to_the_cut() {
    let lines: String = (0..5000).map(|number| format!("a{number}\n")).collect();
    let whole = xz(lines.as_bytes());
    let outcome =
        Folder::with(&[("f", &whole[..whole.len() - 60])]).shell("ngrep --search-zip a f");
    assert!(outcome.status == 2 && outcome.text().contains("a4000\n"), "{}", outcome.stderr);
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
