use pipetab_convert::plumbing::{CsvReadOptions, Encoding};

use super::{read, read_with};

fn encoded(text: &str, label: &str) -> Vec<u8> {
    let units = text.encode_utf16();
    let scalars = text.chars().map(u32::from);
    match label {
        "utf-16le" => units.flat_map(u16::to_le_bytes).collect(),
        "utf-16be" => units.flat_map(u16::to_be_bytes).collect(),
        "utf-32le" => scalars.flat_map(u32::to_le_bytes).collect(),
        "utf-32be" => scalars.flat_map(u32::to_be_bytes).collect(),
        _ => {
            let encoding = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap();
            let (bytes, _, lossy) = encoding.encode(text);
            assert!(!lossy, "{text} in {label}");
            bytes.into_owned()
        }
    }
}

fn asking(label: &str) -> CsvReadOptions {
    CsvReadOptions {
        encoding: Some(label.parse().unwrap()),
        ..CsvReadOptions::default()
    }
}

#[test]
fn utf8_with_a_byte_order_mark() {
    let outcome = read("\u{feff}\"é\",b\n1,2\n");
    assert_eq!(outcome.grid(), "é/b + 1/2");
    assert!(outcome.diagnostics.is_empty());
}

#[test]
fn utf16_and_utf32_with_and_without_a_mark() {
    let long = format!("a,b\n{}", "é🦀,1\n".repeat(20_000));
    let texts = [
        "a,b\r\né,🦀\r\n",
        "город,река\nМосква,Ока\n",
        "都市名,河川名\n東京都,多摩川\n",
        &long,
    ];
    for text in texts {
        let clean = read(text).table;
        for label in ["utf-16le", "utf-16be", "utf-32le", "utf-32be"] {
            for mark in ["", "\u{feff}"] {
                let outcome = read(encoded(&format!("{mark}{text}"), label));
                assert_eq!(outcome.codes(), ["wide-encoding"], "{label} {text:.20}");
                assert_eq!(outcome.table, clean);
            }
        }
    }
}

#[test]
fn utf16_that_is_cut_short() {
    let mut bytes = encoded("\u{feff}a,b\r\n1,2", "utf-16le");
    bytes.pop();
    let outcome = read(bytes);
    assert_eq!(outcome.codes(), ["invalid-encoding"]);
    assert_eq!(outcome.places(), ["2:3"]);
}

#[test]
fn windows_1252() {
    let values = [
        "Café",
        "Thé",
        "£5",
        "Café £5",
        "3 m³",
        "2 × 4",
        "5 €",
        "20°C",
        "it’s",
        "“fine”",
        "Größe",
        "São João",
        "Ærø",
        "Zoë",
        "señor",
        "¿qué?",
        "à côté",
        "m²",
        "µg",
        "½",
        "Malmö",
        "Hämeenlinna",
        "Reykjavík",
        "a – b",
        "Zoë Müller-Ørsted",
        "crème brûlée",
        "Ålesund",
        "città",
        "©",
        "Þórður",
        "1\u{a0}000",
        "É",
        "naïve",
    ];
    let mut refused = Vec::new();
    for value in values.into_iter().chain([values.join(" ").as_str()]) {
        let outcome = read(encoded(&format!("n,text\n1,{value}\n"), "windows-1252"));
        match outcome.table {
            Some(_) => assert_eq!(outcome.grid(), format!("n/text + 1/{value}")),
            None => refused.push(format!("{value}: {}", outcome.help())),
        }
        assert_eq!(outcome.codes().len(), 1);
    }
    assert_eq!(refused, [""; 0]);
}

#[test]
fn the_encoding_is_settled_by_the_whole_file() {
    let text = format!("n\n{}café\n", "1\n".repeat(100_000));
    let outcome = read(encoded(&text, "windows-1252"));
    assert_eq!(outcome.codes(), ["assumed-encoding"]);
    assert_eq!(outcome.places(), ["100002:4"]);
    assert!(outcome.grid().ends_with("café"));
}

#[test]
fn other_code_pages_need_the_option() {
    let mut misread = Vec::new();
    for (value, label) in [
        ("Москва", "windows-1251"),
        ("Уфа", "windows-1251"),
        ("Москва", "koi8-r"),
        ("Αθήνα", "windows-1253"),
        ("ירושלים", "windows-1255"),
        ("القاهرة", "windows-1256"),
        ("Łódź i Wrocław", "windows-1250"),
        ("Příliš žluťoučký kůň", "windows-1250"),
        ("Eskişehir ve Diyarbakır", "windows-1254"),
        ("とうきょう", "shift_jis"),
        ("東京", "shift_jis"),
        ("北京", "gbk"),
        ("台北", "big5"),
        ("서울", "euc-kr"),
    ] {
        let bytes = encoded(&format!("n,city\n1,{value}\n"), label);
        let outcome = read(&bytes);
        match outcome.table {
            Some(_) => misread.push(value),
            None => assert!(outcome.help().contains("--encoding")),
        }
        let outcome = read_with(&bytes, asking(label));
        assert_eq!(outcome.grid(), format!("n/city + 1/{value}"));
        assert!(outcome.diagnostics.is_empty());
    }
    assert_eq!(misread, [""; 0]);
}

#[test]
fn a_stray_byte_in_utf8() {
    let outcome = read(b"a,b\r\nth\xC3\xA9,caf\xC3\xA9\r\n\xC3\xA9,Zo\xEB\r\n");
    assert_eq!(outcome.codes(), ["invalid-encoding"]);
    assert_eq!(outcome.places(), ["3:5"]);
    assert!(outcome.diagnostics.to_string().contains("0xEB"));
}

#[test]
fn a_utf8_row_among_windows_1252_rows() {
    let outcome = read(b"a\nth\xE9\ncaf\xE9\nbl\xE9\npr\xC3\xA9\n");
    assert_eq!(outcome.codes(), ["invalid-encoding"]);
}

#[test]
fn binary_data_but_not_a_zero_in_a_value() {
    for bytes in [
        &b"PK\x03\x04\x14\0"[..],
        b"\x7FELF\x02\x01\x01\0\0\0\0",
        b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR",
    ] {
        let outcome = read(bytes);
        assert_eq!(outcome.codes(), ["invalid-encoding"]);
        assert!(outcome.help().contains("--encoding"));
    }
    assert_eq!(read("a,b\n\0,1\n").grid(), "a/b + \0/1");
}

#[test]
fn a_byte_order_mark_outranks_the_option() {
    let outcome = read_with("\u{feff}é\n", asking("cp1252"));
    assert_eq!(outcome.grid(), "é");
    assert_eq!(outcome.codes(), ["assumed-encoding"]);
    assert!("klingon".parse::<Encoding>().is_err());
}
