//! Encoding, headers, comments, modes and companions.

use dtl::{Document, ReadError, Security, Type, Web3};

use crate::{HEADERS, diagnose, document, file, fixed, summary};

const TABLE: &str = "T|n:i|1|S0|W0|C0\n1\n";
const CIPHERTEXT: &str = "AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=";

fn with_first_line(line: &str) -> String {
    format!("{line}\n@sec^none^0x0^none^0\n{TABLE}")
}

fn sealed(security: u8, body: &str) -> String {
    format!(
        "@dtlv1.0^dtHC^pWard^c0^s{security}^w0^{}\n@sec^blake3^0x0^none^0\n{body}",
        "0".repeat(64)
    )
}

#[test]
fn line_endings_marks_blanks_and_comments_change_no_value() {
    let plain = file("T|s:s,e:e(on)|2|S0|W0|C0\né|on\nb|\n");
    let noisy = plain.replace('\n', "\n \t\n  # note\n");
    for text in [
        plain.replace('\n', "\r\n"),
        format!("\u{feff}# first\n{noisy}"),
        plain.trim_end().to_owned(),
    ] {
        assert_eq!(diagnose(&text), []);
        assert_eq!(text.parse::<Document>().unwrap(), plain.parse().unwrap());
    }
}

#[test]
fn other_encodings_are_one_error_that_names_them() {
    let latin = [
        HEADERS.as_bytes(),
        b"T|s:s,n:i|3|S0|W0|C0\ncaf\xE9|1\nth\xE9|2\nx|y\n",
    ]
    .concat();
    assert_eq!(
        summary(&latin),
        ["4:4 invalid-encoding", "6:3 invalid-integer"]
    );
    assert!(diagnose(&latin)[0].message().contains("0xE9"));
    for text in [format!("\u{feff}{HEADERS}"), HEADERS.to_owned()] {
        let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        assert_eq!(summary(&wide), ["1:1 invalid-encoding"]);
        assert!(diagnose(&wide)[0].message().contains("UTF-16BE"));
    }
    assert_eq!(
        summary(file(TABLE).replace('\n', "\r")),
        ["1:35 invalid-line-ending"]
    );
}

#[test]
fn an_endless_line_is_refused() {
    use std::io::Read;
    let found = dtl::validate(HEADERS.as_bytes().chain(std::io::repeat(b'x'))).unwrap();
    assert_eq!(
        found.to_string(),
        "line 3, column 1: this line is longer than the limit of 16 MiB"
    );
}

#[test]
fn a_faulty_start_is_one_error() {
    let (first, second) = HEADERS.split_at(HEADERS.find("@sec").unwrap());
    assert_eq!(summary(""), ["1:1 missing-header"]);
    assert_eq!(summary(first), ["1:1 missing-header"]);
    assert_eq!(summary(format!("{first}{TABLE}")), ["2:1 missing-header"]);
    assert_eq!(summary(format!("{second}{TABLE}")), ["1:1 missing-header"]);
    assert_eq!(
        summary(format!("Export\nof March\n{HEADERS}{TABLE}")),
        ["1:1 missing-header"]
    );
    assert_eq!(summary(file("a|1\nb|2\n")), ["3:1 invalid-table-header"]);
    assert_eq!(
        summary(file(TABLE) + &file("U|n:i|0|S0|W0|C0\n")),
        ["5:1 duplicate-header"]
    );
}

#[test]
fn any_version_1_and_every_known_domain_is_read() {
    for domain in [
        "dtHC", "dtFN", "dtLG", "dtIOT", "dtAI", "dtID", "dtWEB", "dtEDU", "dtAZ", "dtAC",
    ] {
        let text = with_first_line(&format!("@dtlv1.4^{domain}^pX^c3^s0^w0^ # note"));
        assert_eq!(diagnose(&text), []);
        let header = text.parse::<Document>().unwrap().header().clone();
        assert_eq!(
            (
                header.version(),
                header.domain(),
                header.modes().compression()
            ),
            ("1.4", domain, "C3")
        );
    }
    assert_eq!(
        summary(with_first_line("@dtlv10.0^dtHC^pX^c0^s0^w0^")),
        ["1:1 unsupported-version"]
    );
    assert_eq!(
        summary(with_first_line("@dtlv1.0^dtHC^pX^c0^s7^w0^")),
        ["1:21 invalid-mode"]
    );
}

#[test]
fn older_file_headers_keep_their_modes() {
    let text = with_first_line("@dtlv1.0^dtHC^pX^s1^w2");
    assert_eq!(
        summary(&text),
        ["1:1 header-field-count", "1:23 not-sealed"]
    );
    assert_eq!(
        fixed(&text).unwrap().1,
        with_first_line("@dtlv1.0^dtHC^pX^c0^s1^w2^none")
    );
}

#[test]
fn tables_take_the_modes_of_the_file_but_companions_do_not() {
    let body =
        "A|n:i|0|S0|W2|C1\nB|n:i|0|S2|W0|C0\nCHAIN|target:s,chain:s,txid:s,block:i|0|S0|W0|C0\n";
    let text = file(body).replace("s0^w0", "s1^w1");
    assert_eq!(summary(&text), ["1:31 not-sealed"]);
    let document: Document = text.parse().unwrap();
    let modes = |name| {
        document
            .modes(name)
            .map(|modes| (modes.security(), modes.web3()))
            .unwrap()
    };
    assert_eq!(modes("A"), (Security::Hashed, Web3::RowSigned));
    assert_eq!(modes("B"), (Security::Encrypted, Web3::FileSigned));
    assert_eq!(modes("CHAIN"), (Security::None, Web3::None));
}

#[test]
fn a_companion_needs_both_its_name_and_its_schema() {
    let document = document(
        "HASH_T|row:i,hash:s|1|S0|W0|C0\n1|blake3_00\nT|n:i|0|S0|W0|C0\nSIG_T|row:i,signer:s,signature:s|0|S0|W0|C0\n\
         DTL_KEYS|kind:s,params:s,value:s|0|S0|W0|C0\nHASH_TAGS|tag:s|0|S0|W0|C0\n",
    );
    let names: Vec<_> = document.tables().iter().map(|table| table.name()).collect();
    assert_eq!(names, ["T", "HASH_TAGS"]);
    assert!(document.warnings().is_empty());
}

#[test]
fn ciphertext_is_recognised_and_never_passed_off_as_data() {
    let text = sealed(2, &format!("T|s:s|1|S0|W0|C0\n{CIPHERTEXT}\n"));
    assert_eq!(diagnose(&text), []);
    assert!(
        matches!(text.parse::<Document>(), Err(ReadError::Encrypted { table, .. }) if table == "T")
    );
    assert_eq!(
        summary(sealed(0, "T|s:s|1|S2|W0|C0\nin the clear\n")),
        ["4:1 invalid-ciphertext"]
    );
}

#[test]
fn the_full_shape_is_a_header_wherever_it_stands() {
    let text = file("A|a:s,b:s,c:i,d:s,e:s,f:s|1|S0|W0|C0\nB|n:i|0|S0|W0|C0 # a|b\n");
    assert_eq!(summary(text), ["3:27 row-count-mismatch"]);
}

#[test]
fn the_short_shape_is_a_header_only_after_all_rows() {
    let text = file("A|a:s,b:s,c:i|1|S0|W0|C0\nB|n:i|1\nB|n:i|1\n7\n");
    assert_eq!(summary(&text), ["5:8 short-table-header"]);
    let document: Document = text.parse().unwrap();
    assert_eq!(
        document.table("A").unwrap().row(0).unwrap().get("b"),
        Some("n:i".into())
    );
    assert_eq!(document.table("B").unwrap().len(), 1);
    let surplus = file("A|a:s,b:T,c:i|0|S0|W0|C0\nx|2025-11-15T10:00Z|3\n");
    assert_eq!(summary(surplus), ["3:15 row-count-mismatch"]);
}

#[test]
fn a_malformed_table_header_does_not_cascade() {
    for (header, place) in [
        ("U|n:i,s:s|x|S0|W0|C0", "5:11"),
        ("U|n:i,s:s|2|S0|W0", "5:18"),
        ("U|n:i,s:s|2|W0|S0|C0", "5:13"),
        ("U|n:i,s:s|2|S0|W0|C0|", "5:21"),
        ("U|n:i,s:s", "5:10"),
        ("|n:i,s:s|2|S0|W0|C0", "5:1"),
    ] {
        let text = file(&format!("{TABLE}{header}\n1|a\n2|b\n"));
        assert_eq!(
            summary(text),
            [format!("{place} invalid-table-header")],
            "{header}"
        );
    }
}

#[test]
fn a_faulty_field_leaves_the_others_checked() {
    assert_eq!(
        summary(file("T|a:x,b:i|1|S0|W0|C0\n?|?\n")),
        ["3:5 unknown-type", "4:3 invalid-integer"]
    );
    assert_eq!(
        summary(file("T|a:e(x,y,b:i|1|S0|W0|C0\nx|1\n")),
        ["3:5 invalid-enum"]
    );
    assert_eq!(
        summary(file("T|a:i,|1|S0|W0|C0\n1\n")),
        ["3:7 invalid-field"]
    );
}

#[test]
fn enum_definitions_follow_the_rules() {
    for ty in [
        "e()",
        "e(a,)",
        "e(a,b,c,d,e,f,g,h,i,j,k)",
        "e(a(b),c)",
        "e(a)b",
    ] {
        let found = summary(file(&format!("T|v:{ty}|0|S0|W0|C0\n")));
        assert!(
            matches!(&found[..], [one] if one.ends_with("invalid-enum")),
            "{ty}: {found:?}"
        );
    }
    let document = document("T|mass (kg):f,v:e(a, b)|0|S0|W0|C0\n");
    let schema = document.tables()[0].schema();
    assert_eq!(schema.column("mass (kg)").unwrap().ty(), &Type::Float);
    assert_eq!(
        schema.column("v").unwrap().ty().enum_values().unwrap(),
        ["a", " b"]
    );
}

#[test]
fn a_short_table_points_to_a_row_that_became_a_comment() {
    let found = diagnose(file("T|colour:s,n:i|2|S0|W0|C0\n# a note\nred|1\n#f00|2\n"));
    assert_eq!(found.len(), 1);
    assert!(
        found[0]
            .help()
            .unwrap()
            .starts_with("line 6 is shaped like a row")
    );
    assert_eq!(
        summary(file("T|n:i|99999999999999999999999|S0|W0|C0\n1\n")),
        ["3:7 row-count-mismatch"]
    );
}

#[test]
fn columns_are_limited() {
    let wide = |columns: usize| {
        let fields: Vec<_> = (0..columns).map(|n| format!("c{n}:i")).collect();
        file(&format!(
            "T|{}|1|S0|W0|C0\n{}\n",
            fields.join(","),
            "|".repeat(columns - 1)
        ))
    };
    assert_eq!(diagnose(wide(65_536)), []);
    let found = diagnose(wide(65_537));
    assert!(matches!(&found[..], [one] if one.message().contains("limit of 65,536")));
}
