//! Declares a style's keys once: the struct, the checks, the panel and the reference all come from it.

/// What a key holds.
#[derive(Clone, Copy)]
pub enum Kind {
    Switch,
    Number,
    /// Two numbers.
    Span,
    Text,
    Color,
    /// One of these words, each with its meaning.
    Word(Words),
    /// The same, or a colour.
    WordOrColor(Words),
    Table(&'static [Key]),
    List(&'static [Key]),
}

pub type Words = &'static [(&'static str, &'static str)];

pub struct Key {
    pub name: &'static str,
    pub meaning: &'static str,
    pub kind: Kind,
    /// Of a number, or of each end of a span.
    pub range: (f32, f32),
}

pub trait Keyed {
    const KIND: Kind;
}

macro_rules! kinds {
    ($($type:ty => $kind:ident),+) => { $(impl Keyed for $type { const KIND: Kind = Kind::$kind; })+ };
}

kinds!(bool => Switch, f32 => Number, [f32; 2] => Span, String => Text, super::Color => Color);

impl<T: Keyed> Keyed for Vec<T> {
    const KIND: Kind = Kind::List(T::KIND.keys());
}

impl Kind {
    pub const fn keys(self) -> &'static [Key] {
        match self {
            Self::Table(keys) | Self::List(keys) => keys,
            _ => &[],
        }
    }
}

/// A table of keys. A number is from 0 to 1, unless its range follows its type.
macro_rules! keys {
    ($(#[doc = $doc:literal])+ $name:ident {
        $($(#[doc = $meaning:literal])+ $field:ident: $type:ty $(= $low:literal to $high:literal)?,)+
    }) => {
        $(#[doc = $doc])+
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        pub struct $name { $($(#[doc = $meaning])+ pub $field: $type,)+ }

        impl super::keys::Keyed for $name {
            const KIND: super::keys::Kind = super::keys::Kind::Table(&[$(super::keys::Key {
                name: stringify!($field),
                meaning: concat!($($meaning),+),
                kind: <$type as super::keys::Keyed>::KIND,
                range: [$(($low as f32, $high as f32),)? (0.0, 1.0)][0],
            }),+]);
        }
    };
}

/// A choice of words.
macro_rules! words {
    ($(#[doc = $doc:literal])+ $name:ident { $($(#[doc = $meaning:literal])+ $variant:ident = $word:literal,)+ }) => {
        $(#[doc = $doc])+
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        pub enum $name { $($(#[doc = $meaning])+ #[serde(rename = $word)] $variant,)+ }

        impl super::keys::Keyed for $name {
            const KIND: super::keys::Kind = super::keys::Kind::Word(&[$(($word, concat!($($meaning),+))),+]);
        }
    };
}

pub(super) use {keys, words};
