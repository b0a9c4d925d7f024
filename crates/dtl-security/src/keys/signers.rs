//! Lists of trusted keys.

use dtl::{Diagnostic, Diagnostics};

use super::file::{self, BEGIN, END};
use super::text::{self, after_0x};
use super::{KeyError, Wallet, openssh};
use crate::codes;

/// The keys whose signatures you trust. There is at least one, since trusting an empty list would
/// check nothing.
///
/// ```
/// let list = "# The depot\n0x5cbdd86a2fa8dc4bddd8a8f69dba48572eec07fb\n";
/// assert_eq!(dtl_security::Signers::from_file(list.as_bytes())?.wallets().len(), 1);
/// assert!(dtl_security::Signers::new([]).is_err());
/// # Ok::<(), dtl_security::KeyError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Signers {
    wallets: Vec<Wallet>,
    notes: Diagnostics,
}

impl Signers {
    /// A list of these wallets.
    ///
    /// # Errors
    ///
    /// Fails if `wallets` is empty.
    pub fn new(wallets: impl IntoIterator<Item = Wallet>) -> Result<Self, KeyError> {
        let wallets = Vec::from_iter(wallets);
        if wallets.is_empty() {
            return Err(KeyError::EmptyList);
        }
        let notes = Diagnostics::new();
        Ok(Self { wallets, notes })
    }

    /// Reads wallets, OpenSSH public keys, lines of `allowed_signers` and PEM blocks, in any mix.
    /// `#` starts a comment. A key is skipped, with a [note](Self::notes), if it is of a kind that
    /// cannot sign DTL, is for a namespace, or has a negated principal.
    ///
    /// # Errors
    ///
    /// Fails if there is no key, or a line holds anything else. Any other option of
    /// `allowed_signers` is an error too, since it would not be enforced.
    pub fn from_file(bytes: &[u8]) -> Result<Self, KeyError> {
        let text = text::decode(bytes).ok_or(KeyError::Unrecognized)?;
        let (mut lines, mut wallets) = (text::entries(&text), Vec::new());
        let (mut notes, mut first_skipped) = (Diagnostics::new(), None);
        while let Some((number, line)) = lines.next() {
            let wallet = match line.strip_prefix(BEGIN) {
                Some(start) => block(start, &mut lines.by_ref().map(|(_, line)| line)),
                None => one_line(line),
            };
            match wallet {
                Ok(wallet) => wallets.push(wallet),
                Err(error @ (KeyError::Unsupported(_) | KeyError::NotForPipetab(_))) => {
                    let note = format!("skipped line {number} of the list of signers: {error}");
                    notes.push(Diagnostic::new(codes::SKIPPED_SIGNER, note));
                    first_skipped.get_or_insert(error.on_line(number));
                }
                Err(error) => return Err(error.on_line(number)),
            }
        }
        match first_skipped {
            Some(error) if wallets.is_empty() => Err(error),
            _ => Ok(Self {
                notes,
                ..Self::new(wallets)?
            }),
        }
    }

    /// The wallets, in the order given.
    pub fn wallets(&self) -> &[Wallet] {
        &self.wallets
    }

    /// An info for each line of the file that was skipped.
    pub fn notes(&self) -> &Diagnostics {
        &self.notes
    }
}

/// Reads a PEM block to its end.
fn block<'a>(start: &'a str, lines: &mut dyn Iterator<Item = &'a str>) -> Result<Wallet, KeyError> {
    let mut parts = vec![start];
    while !parts[parts.len() - 1].contains(END) {
        parts.push(lines.next().ok_or(file::DAMAGED_PEM)?);
    }
    if !parts[parts.len() - 1].ends_with("-----") || parts.iter().any(|it| it.contains(BEGIN)) {
        return Err(file::DAMAGED_PEM);
    }
    file::pem_block(&text::collect(parts.iter().flat_map(|it| it.chars())))?.wallet()
}

fn one_line(line: &str) -> Result<Wallet, KeyError> {
    let line = line.split(" #").next().unwrap_or(line);
    let (first, rest) = first_field(line);
    let is_key = openssh::starts_with_key_type;
    let public = |key| openssh::public_line(key).unwrap_or(Err(KeyError::Unrecognized));
    // What follows a key is its comment.
    let mut options = rest.split_whitespace().take_while(|field| !is_key(field));
    if !is_key(first) && rest.split_whitespace().any(is_key) || after_0x(first).is_some() {
        check_restrictions(first, options.clone())?;
    }
    let wallet = if after_0x(first).is_some() && !is_key(rest) {
        if options.any(is_named_option) {
            return Err(KeyError::SignerOption);
        }
        first.parse()?
    } else if is_key(first) && !is_key(rest) {
        public(line)?.wallet()?
    } else if is_key(rest) && !is_option(first) {
        public(rest)?.wallet()?
    } else if rest.split_whitespace().any(is_key) {
        return Err(KeyError::SignerOption);
    } else {
        return Err(KeyError::Unrecognized);
    };
    match file::named_wallets(line).any(|other| other != Some(wallet)) || line.contains(BEGIN) {
        true => Err(KeyError::Malformed("a list with one key on each line")),
        false => Ok(wallet),
    }
}

/// Fails if the principals or the options of a line say that its key is not for signing our files.
fn check_restrictions<'a>(
    principals: &'a str,
    options: impl Iterator<Item = &'a str>,
) -> Result<(), KeyError> {
    // The rest of the list may trust the same key, so a revocation cannot just be skipped.
    if principals.starts_with('@') {
        return Err(KeyError::SignerOption);
    }
    if principals.split(',').any(|name| name.starts_with('!')) {
        return Err(KeyError::NotForPipetab("has a negated principal"));
    }
    let mut options = options
        .chain([principals])
        .flat_map(|field| field.split(','));
    if options.any(|option| option.to_ascii_lowercase().starts_with("namespaces=")) {
        return Err(KeyError::NotForPipetab("is only for other namespaces"));
    }
    Ok(())
}

/// Whether a word after a wallet is an option of `allowed_signers`, and not a remark.
fn is_named_option(field: &str) -> bool {
    let names = ["valid-before", "valid-after", "cert-authority"];
    let mut options = field.split(',').map(str::to_ascii_lowercase);
    options.any(|option| names.iter().any(|name| option.starts_with(name)))
}

/// Splits off the first field, which holds the principals. It may be in quotes, and can then hold
/// spaces.
fn first_field(line: &str) -> (&str, &str) {
    let quoted = line.strip_prefix('"').and_then(|rest| rest.split_once('"'));
    let split = quoted.or_else(|| line.split_once([' ', '\t']));
    let (first, rest) = split.unwrap_or((line, ""));
    (first, rest.trim_start())
}

/// Whether what stands in the place of the principals is an option, as in `authorized_keys`.
fn is_option(field: &str) -> bool {
    let is_flag = |name: &str| {
        ["cert-authority", "restrict"]
            .iter()
            .any(|it| name.eq_ignore_ascii_case(it))
    };
    // `known_hosts` has markers such as `@revoked` there.
    field.starts_with('@') || field.contains('=') || field.split(',').any(is_flag)
}
