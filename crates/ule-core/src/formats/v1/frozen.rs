//! Declares a stored shape, with its conversions to and from the internal type that it stands for.
//!
//! Each line is `"key" => field: Type`. The key is what users have stored, and never changes. The
//! field is the internal type's, and may be renamed freely.

/// A stored shape for the internal type `T`.
pub trait Frozen<T> {
    fn freeze(value: &T) -> Self;
    fn thaw(self) -> T;
}

#[macro_export]
macro_rules! frozen_struct {
    ($(#[$attribute:meta])* struct $name:ident for $internal:path {
        $($(#[$field_attribute:meta])* $key:literal => $field:ident: $type:ty,)*
    }) => {
        #[derive(serde::Serialize, serde::Deserialize)]
        $(#[$attribute])*
        pub struct $name {
            $($(#[$field_attribute])* #[serde(rename = $key)] $field: $type,)*
        }

        impl Frozen<$internal> for $name {
            fn freeze(value: &$internal) -> Self {
                Self { $($field: Frozen::freeze(&value.$field),)* }
            }

            fn thaw(self) -> $internal {
                $internal { $($field: self.$field.thaw(),)* }
            }
        }
    };
}

#[macro_export]
macro_rules! frozen_enum {
    (enum $name:ident for $internal:ty { $($key:literal => $variant:ident $(($inner:ident: $type:ty))?,)* }) => {
        #[derive(serde::Serialize, serde::Deserialize)]
        pub enum $name {
            $(#[serde(rename = $key)] $variant $(($type))?,)*
        }

        impl Frozen<$internal> for $name {
            fn freeze(value: &$internal) -> Self {
                type Internal = $internal;
                match value {
                    $(Internal::$variant $(($inner))? => Self::$variant $((Frozen::freeze($inner)))?,)*
                }
            }

            fn thaw(self) -> $internal {
                type Internal = $internal;
                match self {
                    $(Self::$variant $(($inner))? => Internal::$variant $(($inner.thaw()))?,)*
                }
            }
        }
    };
}

/// For a type that is stored as it is.
macro_rules! frozen_as_it_is {
    ($($type:ty),*) => {$(
        impl Frozen<$type> for $type {
            fn freeze(value: &Self) -> Self {
                value.clone()
            }

            fn thaw(self) -> Self {
                self
            }
        }
    )*};
}

frozen_as_it_is!(crate::delay::Model, crate::model::Topology);
frozen_as_it_is!(
    bool,
    u8,
    u32,
    usize,
    f64,
    [f64; 2],
    [f64; 5],
    [f64; 6],
    String,
    (String, Option<bool>)
);

impl<T, Shape: Frozen<T>> Frozen<Option<T>> for Option<Shape> {
    fn freeze(value: &Option<T>) -> Self {
        value.as_ref().map(Shape::freeze)
    }

    fn thaw(self) -> Option<T> {
        self.map(Shape::thaw)
    }
}

impl<T, Shape: Frozen<T>> Frozen<Vec<T>> for Vec<Shape> {
    fn freeze(values: &Vec<T>) -> Self {
        values.iter().map(Shape::freeze).collect()
    }

    fn thaw(self) -> Vec<T> {
        self.into_iter().map(Shape::thaw).collect()
    }
}
