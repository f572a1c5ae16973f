//! Describes a style's keys at run time.
//!
//! [`keys!`] and [`words!`] declare a type and its description together. So the struct, the checks, the panel and the
//! reference page all come from one declaration.

use super::Color;

/// The kind of value that a key holds.
#[derive(Clone, Copy)]
pub enum Kind {
    /// A boolean.
    Switch,
    Number,
    /// Two numbers.
    Span,
    Text,
    Color,
    /// One of these words.
    Word(Words),
    /// One of these words, or a colour.
    WordOrColor(Words),
    /// A table with these keys.
    Table(&'static [Key]),
    /// A list of tables, each with these keys.
    List(&'static [Key]),
}

/// Words, each with its meaning.
pub type Words = &'static [(&'static str, &'static str)];

pub struct Key {
    pub name: &'static str,
    /// The doc comment of the key's field.
    pub meaning: &'static str,
    pub kind: Kind,
    /// The least and the greatest value of a number, or of each end of a span.
    pub range: (f32, f32),
}

impl Kind {
    /// The keys of a table, or of each item of a list. Other kinds have none.
    pub const fn keys(self) -> &'static [Key] {
        match self {
            Self::Table(keys) | Self::List(keys) => keys,
            _ => &[],
        }
    }
}

/// A type that a key's value can have.
pub trait HasKind {
    const KIND: Kind;
}

impl HasKind for bool {
    const KIND: Kind = Kind::Switch;
}

impl HasKind for f32 {
    const KIND: Kind = Kind::Number;
}

impl HasKind for [f32; 2] {
    const KIND: Kind = Kind::Span;
}

impl HasKind for String {
    const KIND: Kind = Kind::Text;
}

impl HasKind for Color {
    const KIND: Kind = Kind::Color;
}

impl<T: HasKind> HasKind for Vec<T> {
    const KIND: Kind = Kind::List(T::KIND.keys());
}

/// The range of a key, which is from 0 to 1 unless one is given.
macro_rules! range {
    () => {
        (0.0, 1.0)
    };
    ($low:literal, $high:literal) => {
        ($low as f32, $high as f32)
    };
}

/// Declares a struct whose fields are keys. A range may follow a field's type, as in `angle: f32 = -360 to 360`.
macro_rules! keys {
    ($(#[$attribute:meta])+ $name:ident {
        $($(#[doc = $meaning:literal])+ $field:ident: $type:ty $(= $low:literal to $high:literal)?,)+
    }) => {
        $(#[$attribute])+
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[doc = $meaning])+ pub $field: $type,)+
        }

        impl super::schema::HasKind for $name {
            const KIND: super::schema::Kind = super::schema::Kind::Table(&[$(super::schema::Key {
                name: stringify!($field),
                meaning: concat!($($meaning),+),
                kind: <$type as super::schema::HasKind>::KIND,
                range: super::schema::range!($($low, $high)?),
            }),+]);
        }
    };
}

/// Declares an enum whose variants are written as words, as in `Brush = "brush"`.
macro_rules! words {
    ($(#[$attribute:meta])+ $name:ident { $($(#[doc = $meaning:literal])+ $variant:ident = $word:literal,)+ }) => {
        $(#[$attribute])+
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[doc = $meaning])+ #[serde(rename = $word)] $variant,)+
        }

        impl super::schema::HasKind for $name {
            const KIND: super::schema::Kind = super::schema::Kind::Word(&[$(($word, concat!($($meaning),+))),+]);
        }
    };
}

pub(super) use {keys, range, words};
