//! The macro that declares the options, and what it records about each.

/// How the value of an option is written. A `&str` names the value in `--help`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// On or off.
    Switch,
    /// A whole number.
    Count,
    /// The name of a format.
    Format,
    /// One text.
    Text(&'static str),
    /// One of these words.
    Choice(&'static str, &'static [&'static str]),
    /// One text, or a list of them.
    Texts(&'static str),
    /// A list of column names, or one text with commas between them.
    Columns,
    /// Column types in DTL's notation.
    Schema,
    /// A date, a time and a zone.
    Time,
    /// The content of one key file.
    Key,
    /// The content of one or more key files, or keys that are spelled out in this way.
    Keys(Spelling),
    /// A `pipetab.toml`.
    Config,
    /// The contents of files, by their paths.
    Files,
}

/// How a public key is written in place of its file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    /// It has to be a file, as a secret has to.
    None,
    /// As `0x…`.
    Wallet,
    /// As `age1…` or `ssh-ed25519 …`.
    Recipient,
}

/// All that is known about one option.
#[derive(Debug, Clone, Copy)]
pub struct Declared {
    pub(super) field: &'static str,
    pub(super) doc: &'static str,
    /// The group that it belongs to.
    pub group: super::Group,
    /// How its value is written.
    pub shape: Shape,
    /// Whether it asks for a check, which leaving it unset by accident would turn off.
    pub is_demand: bool,
}

impl Declared {
    /// Its name in Rust and in JSON.
    pub fn name(&self) -> &'static str {
        self.field.trim_start_matches("r#")
    }

    /// Its description on one line, with each option that it mentions named by `spell`.
    pub fn doc(&self, spell: impl Fn(&Self) -> String) -> String {
        let mut doc = String::new();
        // Every second piece stands between backticks.
        for (at, piece) in self.doc.trim_start().split('`').enumerate() {
            if at > 0 {
                doc.push('`');
            }
            match super::declared().find(|option| at % 2 == 1 && option.name() == piece) {
                Some(option) => doc += &spell(option),
                None => doc += piece,
            }
        }
        doc
    }
}

/// Declares `Options`, its default, the enum `Group` and the table `FIELDS`. Each group is a doc
/// comment and `Name { options }`, and each option is a doc comment and
/// `name: Type = default => shape, demand;`, where `= default` and `, demand` may be left out.
macro_rules! options {
    (
        $(#[$attribute:meta])*
        pub struct Options;
        $(
            #[doc = $title:literal]
            $group:ident {$(
                $(#[doc = $doc:literal])+
                $(#[serde($($serde:tt)+)])?
                $name:ident: $type:ty $(= $default:expr)? => $shape:expr $(, $demand:ident)?;
            )+}
        )+
    ) => {
        $(#[$attribute])*
        #[derive(Debug, Clone, serde::Deserialize)]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        pub struct Options {
            $($($(#[doc = $doc])+ $(#[serde($($serde)+)])? pub $name: $type,)+)+
            /// A fallback secret, which [`seal`](crate::seal) uses only if it needs a secret and
            /// was given no other. The command sets it from `PIPETAB_PASSPHRASE`.
            #[serde(skip)]
            pub spare_secret: Option<Arc<Secret>>,
        }

        impl Default for Options {
            fn default() -> Self {
                Self {
                    $($($name: options!(@default $($default)?),)+)+
                    spare_secret: None,
                }
            }
        }

        impl Options {
            /// Takes the value of one option from `other`.
            pub(crate) fn take_from(&mut self, other: Self, option: &Declared) {
                match option.field {
                    $($(stringify!($name) => self.$name = other.$name,)+)+
                    _ => {}
                }
            }
        }

        /// Options that functions accept together.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Group {
            $(#[doc = $title] $group,)+
        }

        impl Group {
            /// Every group, with its title.
            pub const ALL: &[(Self, &str)] = &[$((Self::$group, $title.trim_ascii()),)+];
        }

        const FIELDS: &[Declared] = &[$($(Declared {
            field: stringify!($name),
            doc: concat!($($doc),+),
            group: Group::$group,
            shape: $shape,
            is_demand: options!(@demand $($demand)?),
        },)+)+];
    };
    (@default) => { Default::default() };
    (@default $value:expr) => { $value };
    (@demand) => { false };
    (@demand demand) => { true };
}

pub(super) use options;
