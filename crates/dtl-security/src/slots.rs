//! The `DTL_KEYS` table: a slot that wraps the file key for each secret, one for all
//! recipients, and the mac.

use std::io;

use argon2::{Algorithm, Argon2, Block, Params, Version};
use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use dtl::{Diagnostic, Row};
use pipetab_core::limits;
use pipetab_core::plumbing::Place;
use zeroize::Zeroizing;

use crate::cipher::{Cipher, FileKey, Nonce};
use crate::keys::Material;
use crate::profile::{Digest, from_hex};
use crate::{Identity, Recipient, Secret, codes};

const SLOT_AAD: &[u8] = b"DTL-S2-v1 slot";
const KEY_KIND: &str = "key";
const PASSPHRASE_KIND: &str = "argon2id";
const AGE_KIND: &str = "age";
const MAC_KIND: &str = "mac";

/// The longest value of an `age` slot that is tried. Each recipient takes about 150 characters.
const AGE_VALUE_BYTES: usize = 256 * limits::RECIPIENTS;

/// A row of `DTL_KEYS`.
#[derive(Debug, Clone)]
pub(crate) struct Slot {
    kind: String,
    params: String,
    value: String,
    line: u64,
}

/// The rows of `DTL_KEYS`. One row past each limit is kept, so that the excess can be reported.
#[derive(Debug, Default)]
pub(crate) struct KeyTable {
    slots: Vec<Slot>,
    macs: Vec<Slot>,
}

/// How a passphrase is stretched into a key.
struct Stretching {
    params: Params,
    salt: [u8; 16],
}

impl Slot {
    pub(crate) fn read(row: Row<'_>) -> Self {
        let cell = |column| row.cells().text(column).unwrap_or_default().to_owned();
        Self {
            kind: cell(0),
            params: cell(1),
            value: cell(2),
            line: row.line().unwrap_or(0),
        }
    }

    /// A new slot from which `secret` gets `key`.
    pub(crate) fn wrap(key: &FileKey, secret: &Secret) -> io::Result<Self> {
        let (kind, params, mut cipher) = match secret.material() {
            Material::Key(bytes) => (KEY_KIND, String::new(), Cipher::new(bytes)),
            Material::Passphrase(passphrase) => {
                let stretching = Stretching::fresh()?;
                (
                    PASSPHRASE_KIND,
                    stretching.to_field(),
                    stretching.cipher(passphrase)?,
                )
            }
        };
        let mut value = String::new();
        for nonce in Nonce::draw(1)? {
            cipher.encrypt(nonce, key.bytes(), SLOT_AAD, &mut value);
        }
        Ok(Self {
            kind: kind.to_owned(),
            params,
            value,
            line: 0,
        })
    }

    /// A new slot from which each of `recipients` gets `key`.
    pub(crate) fn for_recipients(key: &FileKey, recipients: &[Recipient]) -> io::Result<Self> {
        Ok(Self {
            kind: AGE_KIND.to_owned(),
            params: Vec::from_iter(recipients.iter().map(Recipient::to_string)).join(","),
            value: BASE64.encode(Recipient::wrap(recipients, key)?),
            line: 0,
        })
    }

    pub(crate) fn is_for_recipients(&self) -> bool {
        self.kind == AGE_KIND
    }

    pub(crate) fn lists_recipients(&self) -> bool {
        self.is_for_recipients() && !self.params.is_empty()
    }

    pub(crate) fn mac(key: &FileKey, digest: Digest) -> Self {
        Self {
            kind: MAC_KIND.to_owned(),
            params: String::new(),
            value: key.mac(digest).to_hex().to_string(),
            line: 0,
        }
    }

    pub(crate) fn to_line(&self) -> String {
        format!("{}|{}|{}", self.kind, self.params, self.value)
    }

    pub(crate) fn place(&self) -> Place {
        Place::point(self.line, 1)
    }

    /// Whether it is long enough to wrap a file key. A placeholder in a template is not.
    pub(crate) fn holds_key(&self) -> bool {
        self.value.len() >= Cipher::boxed_length(blake3::KEY_LEN)
    }

    /// The file key, if `opener` opens this slot. The error is for a slot that cannot be tried.
    fn open(&self, opener: Opener<'_>) -> io::Result<Result<Option<FileKey>, Diagnostic>> {
        let mut cipher = match opener {
            Opener::Identity(_) if self.value.len() > AGE_VALUE_BYTES => {
                return Ok(Err(too_many_recipients().at(self.place())));
            }
            Opener::Identity(identity) => {
                let file = BASE64.decode(&self.value).ok();
                return Ok(Ok(file.and_then(|file| identity.unwrap(&file))));
            }
            Opener::Secret(secret) => match secret.material() {
                Material::Key(bytes) => Cipher::new(bytes),
                Material::Passphrase(passphrase) => match Stretching::of(self) {
                    Ok(stretching) => stretching.cipher(passphrase)?,
                    Err(error) => return Ok(Err(error)),
                },
            },
        };
        let key = cipher.decrypt(&self.value, SLOT_AAD);
        Ok(Ok(key.and_then(FileKey::from_slice)))
    }
}

pub(crate) fn too_many_recipients() -> Diagnostic {
    let message = format!(
        "there are more recipients than the limit of {}",
        limits::RECIPIENTS
    );
    Diagnostic::new(codes::KEY_SLOT_LIMIT, message)
}

/// What may open a slot.
#[derive(Clone, Copy)]
pub(crate) enum Opener<'a> {
    Secret(&'a Secret),
    Identity(&'a Identity),
}

impl Opener<'_> {
    /// The kind of its slots, and what messages call it.
    fn kind(self) -> (&'static str, &'static str) {
        match self {
            Self::Identity(_) => (AGE_KIND, "identity"),
            Self::Secret(secret) => match secret.material() {
                Material::Key(_) => (KEY_KIND, "secret"),
                Material::Passphrase(_) => (PASSPHRASE_KIND, "passphrase"),
            },
        }
    }
}

impl KeyTable {
    pub(crate) fn push(&mut self, slot: Slot) {
        let (rows, most) = match slot.kind.as_str() {
            MAC_KIND => (&mut self.macs, 1),
            _ => (&mut self.slots, limits::KEY_SLOTS),
        };
        if rows.len() <= most {
            rows.push(slot);
        }
    }

    pub(crate) fn slots(&self) -> &[Slot] {
        &self.slots
    }

    /// The mac row, if there is exactly one.
    pub(crate) fn mac(&self) -> Option<&Slot> {
        self.macs.first().filter(|_| self.macs.len() == 1)
    }

    /// The error for a table with more slots than may be tried.
    pub(crate) fn check_limit(&self) -> Result<(), Diagnostic> {
        let Some(surplus) = self.slots.get(limits::KEY_SLOTS) else {
            return Ok(());
        };
        let message = format!(
            "the file has more key slots than the limit of {}",
            limits::KEY_SLOTS
        );
        Err(Diagnostic::new(codes::KEY_SLOT_LIMIT, message).at(surplus.place()))
    }

    /// The recipients as the file lists them. Only a signature vouches for the list.
    pub(crate) fn recipients(&self) -> impl Iterator<Item = &str> {
        let slots = self.slots.iter().filter(|slot| slot.is_for_recipients());
        let listed = slots.flat_map(|slot| slot.params.split(','));
        listed
            .filter(|it| !it.is_empty())
            .take(limits::RECIPIENTS + 1)
    }

    /// The kind of each slot that is not a list of recipients, such as `key` or `argon2id`.
    pub(crate) fn secret_slots(&self) -> Vec<String> {
        let slots = self.slots.iter().filter(|slot| !slot.lists_recipients());
        slots.map(|slot| slot.kind.clone()).collect()
    }

    /// How many slots, of whatever kind, neither list recipients nor open with one of `secrets`.
    pub(crate) fn count_other_slots(&self, secrets: &[&Secret]) -> io::Result<usize> {
        let mut others = 0;
        for slot in self.slots.iter().filter(|slot| !slot.lists_recipients()) {
            let mut is_opened = false;
            for opener in secrets.iter().map(|secret| Opener::Secret(secret)) {
                if !is_opened && slot.kind == opener.kind().0 {
                    is_opened = matches!(slot.open(opener)?, Ok(Some(_)));
                }
            }
            others += usize::from(!is_opened);
        }
        Ok(others)
    }

    /// The position and the file key of the first slot that `opener` opens.
    pub(crate) fn unlock(
        &self,
        opener: Opener<'_>,
    ) -> io::Result<Result<(usize, FileKey), Diagnostic>> {
        let (kind, noun) = opener.kind();
        let mut unusable = None;
        let slots = self.slots.iter().enumerate();
        for (at, slot) in slots.filter(|(_, slot)| slot.kind == kind) {
            match slot.open(opener)? {
                Ok(Some(key)) => return Ok(Ok((at, key))),
                Ok(None) => {}
                Err(error) => unusable = unusable.or(Some(error)),
            }
        }
        let message = format!("the {noun} does not open this file");
        let place = self.slots.first().map_or(Place::point(1, 1), Slot::place);
        let wrong = Diagnostic::new(codes::WRONG_SECRET, message).at(place);
        Ok(Err(
            unusable.unwrap_or_else(|| wrong.with_help(self.advice(kind)))
        ))
    }

    /// What to try after no slot of `kind` has opened.
    fn advice(&self, kind: &str) -> String {
        let has = |kind: &str| self.slots.iter().any(|slot| slot.kind == kind);
        let ways = [
            (KEY_KIND, "its key file"),
            (PASSPHRASE_KIND, "its passphrase"),
            (AGE_KIND, "the identity of a recipient"),
        ];
        let ways = Vec::from_iter(ways.iter().filter(|way| has(way.0)).map(|way| way.1));
        match (has(kind), kind) {
            (true, AGE_KIND) => "it is not among the file's recipients, or their slot was damaged".into(),
            (true, _) => "it is not the one that the file was sealed with, or its slot was damaged".into(),
            _ if ways.is_empty() => {
                "this version of pipetab knows no kind of key slot that the file has; a later one may".into()
            }
            _ => format!("the file has no slot of that kind; try {}", ways.join(" or ")),
        }
    }

    /// Checks that whoever sealed the file with `key` saw the data that has `digest`.
    pub(crate) fn check_mac(&self, key: &FileKey, digest: Digest) -> Result<(), Diagnostic> {
        let stated = self.mac().and_then(|mac| from_hex::<32>(&mac.value));
        if stated.is_some_and(|stated| key.mac(digest) == stated) {
            return Ok(());
        }
        let error = Diagnostic::new(
            codes::DECRYPTION_FAILED,
            "the mac does not match the file's data",
        );
        let error = error.at(self.macs.first().map_or(Place::point(1, 1), Slot::place));
        Err(error.with_help(
            "rows or tables were changed, moved or dropped by someone without the secret",
        ))
    }
}

impl Stretching {
    fn fresh() -> io::Result<Self> {
        let mut salt = [0; 16];
        getrandom::fill(&mut salt)?;
        let params = Params::new(65_536, 3, 1, None).expect("the profile's costs are valid");
        Ok(Self { params, salt })
    }

    /// Reads `m=65536,t=3,p=1,salt=…`.
    fn of(slot: &Slot) -> Result<Self, Diagnostic> {
        let malformed = || {
            let error = Diagnostic::new(
                codes::MALFORMED_SEAL,
                "the parameters of this key slot are not valid",
            );
            error
                .at(slot.place())
                .with_help("they look like `m=65536,t=3,p=1,salt=` and 32 hex digits")
        };
        let mut fields = slot.params.splitn(4, ',');
        let mut cost = |name: &str| {
            let digits = fields.next()?.strip_prefix(name)?;
            let plain = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
            plain.then(|| digits.parse().unwrap_or(u32::MAX))
        };
        let (Some(memory), Some(passes), Some(lanes)) = (cost("m="), cost("t="), cost("p=")) else {
            return Err(malformed());
        };
        if memory > limits::ARGON2_MEMORY_KIB || passes > limits::ARGON2_PASSES {
            let message = "this key slot asks more of Argon2 than the limit of 1 GiB and 10 passes";
            return Err(Diagnostic::new(codes::KEY_SLOT_LIMIT, message).at(slot.place()));
        }
        let salt = fields
            .next()
            .and_then(|field| from_hex(field.strip_prefix("salt=")?));
        let params = (lanes <= memory).then(|| Params::new(memory, passes, lanes, None).ok());
        params
            .flatten()
            .zip(salt)
            .map(|(params, salt)| Self { params, salt })
            .ok_or_else(malformed)
    }

    fn to_field(&self) -> String {
        let (memory, passes, lanes) = (
            self.params.m_cost(),
            self.params.t_cost(),
            self.params.p_cost(),
        );
        format!(
            "m={memory},t={passes},p={lanes},salt={}",
            faster_hex::hex_string(&self.salt)
        )
    }

    fn cipher(self, passphrase: &[u8]) -> io::Result<Cipher> {
        // The key can be computed from this memory, so it is wiped too.
        let mut memory = Zeroizing::new(Vec::new());
        memory.try_reserve_exact(self.params.block_count())?;
        memory.resize(self.params.block_count(), Block::default());
        let mut key = Zeroizing::new([0; 32]);
        Argon2::new(Algorithm::Argon2id, Version::V0x13, self.params)
            .hash_password_into_with_memory(passphrase, &self.salt, &mut *key, &mut memory[..])
            .map_err(|error| io::Error::other(error.to_string()))?;
        Ok(Cipher::new(&key))
    }
}
