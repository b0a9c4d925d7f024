//! A small file, obvious test keys, and a forger who renews every proof that needs no key.

use dtl::{Diagnostics, Security, Web3};
use dtl_security::{Algorithm, SealError, Sealer, Secret, SigningKey, Verifier, VerifyError};

pub(crate) const PLAIN: &str = "\
@dtlv1.0^dtHC^pWard^c0^s0^w0^none
@sec^none^0x0^none^0

# Night shift
BEDS|id:s,pulse:i|3|S0|W0|C0
B1|72
B2|
B3|88

SPARE|id:s,pulse:i|3|S0|W0|C0
S1|61
S2|62
S3|63
";

pub(crate) fn signing_key(digit: &str, algorithm: Algorithm) -> SigningKey {
    SigningKey::from_key_file(digit.repeat(64).as_bytes(), Some(algorithm)).unwrap()
}

pub(crate) fn nurse() -> SigningKey {
    signing_key("1", Algorithm::Ed25519)
}

pub(crate) fn doctor() -> SigningKey {
    signing_key("3", Algorithm::Secp256k1)
}

pub(crate) fn secret(digit: &str) -> Secret {
    Secret::from_key_file(digit.repeat(64).as_bytes()).unwrap()
}

pub(crate) fn modes<'a>(security: Security, web3: Web3) -> Sealer<'a> {
    Sealer::new().security(security).web3(web3)
}

pub(crate) fn try_seal(
    sealer: &Sealer<'_>,
    text: &str,
) -> Result<(String, Vec<&'static str>), SealError> {
    let mut out = Vec::new();
    let outcome = sealer.seal(text.as_bytes(), &mut out);
    assert_eq!(outcome.is_err(), out.is_empty());
    outcome.map(|sealed| (String::from_utf8(out).unwrap(), codes(sealed.warnings())))
}

pub(crate) fn seal(sealer: &Sealer<'_>, text: &str) -> String {
    try_seal(sealer, text).unwrap().0
}

pub(crate) fn open(verifier: &Verifier<'_>, text: &str) -> String {
    std::io::read_to_string(verifier.open(text.as_bytes()).unwrap().into_reader()).unwrap()
}

/// The codes, without their `dtl/`.
pub(crate) fn codes(found: &Diagnostics) -> Vec<&'static str> {
    found.iter().map(|one| &one.code().as_str()[4..]).collect()
}

pub(crate) fn validate(text: &str) -> Vec<&'static str> {
    codes(&dtl_security::validate(text.as_bytes()).unwrap())
}

/// Why the file is refused, which `verify` and `open` must agree on.
#[track_caller]
pub(crate) fn refusal(verifier: &Verifier<'_>, text: &str) -> Diagnostics {
    match (
        verifier.verify(text.as_bytes()),
        verifier.open(text.as_bytes()),
    ) {
        (Err(VerifyError::Rejected(found)), Err(VerifyError::Rejected(same))) if found == same => {
            found
        }
        other => panic!("not refused: {other:?}\n{text}"),
    }
}

/// A file as lists of lines: the headers and comments, then each table with its header first.
pub(crate) struct Forgery(pub(crate) Vec<Vec<String>>);

impl Forgery {
    pub(crate) fn of(text: &str) -> Self {
        let mut sections = vec![Vec::new()];
        for line in text.lines().filter(|line| !line.is_empty()) {
            if line.ends_with("|C0") {
                sections.push(Vec::new());
            }
            sections.last_mut().unwrap().push(line.to_owned());
        }
        Self(sections)
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.0
            .iter()
            .position(|lines| lines[0].starts_with(&format!("{name}|")))
    }

    pub(crate) fn table(&mut self, name: &str) -> &mut Vec<String> {
        let at = self.find(name).unwrap();
        &mut self.0[at]
    }

    /// Drops the tables whose names end in `name`.
    pub(crate) fn drop_tables(&mut self, name: &str) {
        self.0
            .retain(|lines| !lines[0].split('|').next().unwrap().ends_with(name));
    }

    pub(crate) fn replace(&mut self, from: &str, to: &str) {
        assert!(
            self.0.iter().flatten().any(|line| line.contains(from)),
            "{from}"
        );
        self.0
            .iter_mut()
            .flatten()
            .for_each(|line| *line = line.replace(from, to));
    }

    /// Sets a field of header line 0 or 1.
    pub(crate) fn set_header(&mut self, line: usize, field: usize, value: &str) {
        let mut fields: Vec<_> = self.0[0][line].split('^').collect();
        fields[field] = value;
        self.0[0][line] = fields.join("^");
    }

    /// The text, with row hashes, row counts and the checksum made right again.
    pub(crate) fn renewed(mut self) -> String {
        for data in self.0.clone().into_iter().skip(1) {
            if let Some(at) = self.find(&format!("HASH_{}", data[0].split('|').next().unwrap())) {
                let hashes = data.iter().enumerate().skip(1);
                self.0[at].splice(
                    1..,
                    hashes.map(|(n, row)| format!("{n}|blake3_{}", blake3::hash(row.as_bytes()))),
                );
            }
        }
        for lines in &mut self.0[1..] {
            let mut fields: Vec<_> = lines[0].split('|').map(str::to_owned).collect();
            fields[2] = (lines.len() - 1).to_string();
            lines[0] = fields.join("|");
        }
        let covered = self.0.concat()[2..].join("\n") + "\n";
        self.set_header(0, 6, &blake3::hash(covered.as_bytes()).to_hex());
        self.0.concat().join("\n") + "\n"
    }
}

#[track_caller]
pub(crate) fn refused(sealer: &Sealer<'_>, text: &str) -> Vec<&'static str> {
    match try_seal(sealer, text) {
        Err(SealError::Refused(found)) => codes(&found),
        other => panic!("not refused: {other:?}"),
    }
}
