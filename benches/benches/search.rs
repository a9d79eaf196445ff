//! Criterion benchmarks of each kind of workload, on generated text.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use nregex_benches::engines::CONTENDERS;
use nregex_benches::generated::{CYRILLIC, LATIN, log, prose, words};
use nregex_benches::{Model, Workload};

const TEXT_BYTES: usize = 1 << 19;

fn workloads() -> Vec<Workload> {
    let (english, russian, log) =
        (prose(LATIN, TEXT_BYTES), prose(CYRILLIC, TEXT_BYTES), log(TEXT_BYTES));
    let (list, sample) =
        (words(8, LATIN, 2000, 9..=14).join("|"), "write to help@example.org".to_string());
    let cases = [
        ("literal", Model::Count, "harbour master", &english),
        ("any-case", Model::Count, "(?i)harbour master", &english),
        ("word-list", Model::Count, &list, &english),
        ("inner-literal", Model::Count, r#"\S+ HTTP/1\.1" 503"#, &log),
        ("no-literal", Model::Count, r"\w{5}\s+\w{5}\s+\w{5}\s+\w{5}", &english),
        ("words", Model::CountSpans, r"\b\w+\b", &english),
        ("russian-words", Model::CountSpans, r"\b\w+\b", &russian),
        ("lines", Model::Grep, r"\.\d+ - \w*z", &log),
        (
            "fields",
            Model::GrepCaptures,
            r#"^(\S+) - (\w+) \[(.*?)\] "(\w+) ([^"]*)" (\d+) (\d+)$"#,
            &log,
        ),
        ("addresses", Model::CountSpans, r"\b\d{1,3}(?:\.\d{1,3}){3}\b", &log),
        ("quoted", Model::CountSpans, r#""(?:[^"\\]|\\.)*""#, &log),
        ("trailing-space", Model::Count, r"(?m)[ \t]+$", &english),
        ("validation", Model::Grep, r"^[\w .,]{20,60}$", &russian),
        ("compile", Model::Compile, r"(?i)\b\w+@\w+\.\w{2,6}\b", &sample),
    ];
    cases
        .map(|(name, model, pattern, text)| Workload::new(name, model, pattern, text.as_bytes()))
        .into()
}

fn search(criterion: &mut Criterion) {
    for workload in workloads() {
        let mut group = criterion.benchmark_group(&workload.name);
        if workload.model != Model::Compile {
            group.throughput(Throughput::Bytes(workload.text.len() as u64));
        }
        for contender in CONTENDERS {
            if let Ok(mut runner) = (contender.prepare)(&workload) {
                group.bench_function(contender.name, |bencher| bencher.iter(&mut runner));
            }
        }
    }
}

criterion_group!(benches, search);
criterion_main!(benches);
