use std::io::Write;
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::{Compression, Encoding};
use parquet::column::page::{CompressedPage, Page, PageWriter};
use parquet::column::writer::ColumnCloseResult;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::writer::{SerializedFileWriter, SerializedPageWriter, TrackedWrite};
use parquet::schema::parser::parse_message_type;
use pipetab_convert::plumbing::ImportOptions;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::{codes, fixture, ndjson};

#[track_caller]
fn assert_refused(file: &[u8], code: &str, words: &str) {
    let (_, found) = ndjson(file, &ImportOptions::default());
    assert_eq!(codes(&found), [code], "{found}");
    assert!(found.to_string().contains(words), "{found}");
}

/// A file of one row, whose one page need not be what it declares.
fn with_page(column: &str, codec: Compression, page: Page, unpacked: usize) -> Vec<u8> {
    let schema = parse_message_type(&format!("message m {{ {column}; }}")).unwrap();
    let mut file = SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::default()).unwrap();
    let mut pages = TrackedWrite::new(Vec::new());
    SerializedPageWriter::new(&mut pages)
        .write_page(CompressedPage::new(page, unpacked))
        .unwrap();
    let pages = Bytes::from(pages.into_inner().unwrap());
    let metadata = ColumnChunkMetaData::builder(file.schema_descr().column(0))
        .set_compression(codec)
        .set_total_compressed_size(pages.len() as i64);
    let summary = ColumnCloseResult {
        bytes_written: pages.len() as u64,
        rows_written: 1,
        metadata: metadata.build().unwrap(),
        bloom_filter: None,
        column_index: None,
        offset_index: None,
    };
    let mut group = file.next_row_group().unwrap();
    group.append_column(&pages, summary).unwrap();
    group.close().unwrap();
    file.into_inner().unwrap()
}

fn data(bytes: &[u8], num_values: u32, encoding: Encoding) -> Page {
    Page::DataPage {
        buf: Bytes::copy_from_slice(bytes),
        num_values,
        encoding,
        def_level_encoding: Encoding::RLE,
        rep_level_encoding: Encoding::RLE,
        statistics: None,
    }
}

fn plain(column: &str, page: Page) -> Vec<u8> {
    let length = page.buffer().len();
    with_page(column, Compression::UNCOMPRESSED, page, length)
}

#[test]
fn a_page_unpacks_to_what_it_declares_and_no_more() {
    let gzip = |zeros: usize, declared| {
        let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packed.write_all(&vec![0; zeros]).unwrap();
        let page = data(&packed.finish().unwrap(), 1, Encoding::PLAIN);
        with_page(
            "required int32 c",
            Compression::GZIP(Default::default()),
            page,
            declared,
        )
    };
    assert_eq!(
        ndjson(&gzip(4, 4), &ImportOptions::default()).0,
        "{\"c\":0}\n"
    );
    assert_refused(&gzip(100_000, 4), "parquet/damaged", "does not unpack");
    assert_refused(&gzip(4, 2_000_000_000), "parquet/too-large", "128 MiB");
}

#[test]
fn huge_counts_are_refused() {
    const HUGE: u32 = 2_000_000_000;
    let list = plain("repeated int32 c", data(&[0; 16], HUGE, Encoding::PLAIN));
    assert_refused(&list, "parquet/too-large", "512 MiB");

    let dictionary = Page::DictionaryPage {
        buf: vec![0; 4].into(),
        num_values: HUGE,
        encoding: Encoding::PLAIN,
        is_sorted: false,
    };
    assert_refused(
        &plain("required binary c", dictionary),
        "parquet/damaged",
        "fewer entries",
    );

    let (one, huge): (&[u8], &[u8]) =
        (&[128, 1, 4, 1, 0], &[128, 1, 4, 255, 255, 255, 255, 127, 0]);
    for page in [
        data(huge, 1, Encoding::DELTA_LENGTH_BYTE_ARRAY),
        data(&[one, huge].concat(), 1, Encoding::DELTA_BYTE_ARRAY),
    ] {
        assert_refused(
            &plain("required binary c", page),
            "parquet/damaged",
            "more lengths",
        );
    }
}

#[test]
fn no_row_is_made_up_or_left_behind() {
    for count in [0, 2] {
        let file = plain("required int32 c", data(&[0; 8], count, Encoding::PLAIN));
        assert_refused(&file, "parquet/damaged", "row group 1, column `c`");
    }
}

#[test]
fn another_codec_is_named() {
    let codec = Compression::BROTLI(Default::default());
    let file = with_page(
        "required int32 c",
        codec,
        data(&[0; 4], 1, Encoding::PLAIN),
        4,
    );
    assert_refused(&file, "parquet/unsupported", "BROTLI");
}

#[test]
fn a_deep_schema_does_not_exhaust_the_stack() {
    // The schema: a list of 16,384 groups, each with an empty name and one child.
    let groups = [0x48, 0, 0x15, 2, 0].repeat(16_384);
    let footer = [&[0x29, 0xFC, 0x80, 0x80, 1], &groups[..], &[0]].concat();
    let file = [
        b"PAR1",
        &footer[..],
        &(footer.len() as u32).to_le_bytes(),
        b"PAR1",
    ]
    .concat();
    assert_refused(&file, "parquet/too-large", "limit of 64");
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    let file = fixture("v1/parts.parquet");
    for length in 0..file.len() {
        assert_refused(&file[..length], "parquet/damaged", "cut short");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_corrupt_file_gives_an_error_or_all_its_rows(
        name in proptest::sample::select(&["v1/parts", "pyarrow/snappy", "pyarrow/delta"][..]),
        changes in proptest::collection::vec(any::<(Index, u8)>(), 1..4),
        lossy: bool,
    ) {
        let mut file = fixture(&format!("{name}.parquet"));
        for (at, byte) in changes {
            *at.get_mut(&mut file) = byte;
        }
        let (rows, found) = ndjson(&file, &ImportOptions { lossy, ..ImportOptions::default() });
        if !found.has_errors() {
            let rows = rows.lines().map(serde_json::from_str::<serde::de::IgnoredAny>);
            prop_assert_eq!(rows.map(Result::unwrap).count(), 3);
        }
    }
}
