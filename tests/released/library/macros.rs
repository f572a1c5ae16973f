//! Assertions about types, each of which fails by not compiling.

/// Stands for any value of a type, in code that never runs.
pub fn any<T>() -> T {
    unreachable!()
}

/// The type implements each of these traits.
macro_rules! implements {
    ($type:ty: $($bound:path),+) => {
        const _: () = {
            const fn check<T: ?Sized $(+ $bound)+>() {}
            check::<$type>();
        };
    };
}

/// The struct has these public fields, and may have more.
macro_rules! open_struct {
    ($name:ident { $($field:tt: $type:ty),+ $(,)? }) => {
        const _: fn($name) = |value| {
            $(let _: $type = value.$field;)+
        };
    };
}

/// The struct has exactly these fields, so a user can build it with a literal.
macro_rules! closed_struct {
    ($name:ident { $($field:tt: $type:ty),+ $(,)? }) => {
        open_struct!($name { $($field: $type),+ });
        #[allow(clippy::init_numbered_fields, reason = "one macro serves tuple structs too")]
        const _: fn() -> $name = || $name { $($field: $crate::library::macros::any::<$type>()),+ };
    };
}

/// The enum has these variants, each with exactly these fields, and may have more variants.
macro_rules! open_enum {
    ($name:ident { $($variant:ident $(($($item:ty),+))? $({ $($field:ident: $type:ty),+ })?),+ $(,)? }) => {
        $(const _: fn() -> $name = || {
            $name::$variant
            $(($($crate::library::macros::any::<$item>()),+))?
            $({ $($field: $crate::library::macros::any::<$type>()),+ })?
        };)+
    };
}

/// The enum has exactly these variants, so a user can match it with no wildcard.
macro_rules! closed_enum {
    ($name:ident { $($variant:ident $(($($item:ty),+))?),+ $(,)? }) => {
        open_enum!($name { $($variant $(($($item),+))?),+ });
        const _: fn($name) = |value| match value {
            $($name::$variant { .. } => {})+
        };
    };
}
