//! Choices that are written and read by name.

/// Gives an enum with `ALL` and `name` its `Display` and `FromStr`. `$what` names it in errors.
macro_rules! named {
    ($type:ty, $what:literal) => {
        impl std::fmt::Display for $type {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.pad(self.name())
            }
        }

        /// Reads a [`name`](Self::name), or fails with
        /// [`Error::UnknownName`](crate::Error::UnknownName), which lists them all.
        impl std::str::FromStr for $type {
            type Err = $crate::Error;

            fn from_str(name: &str) -> $crate::Result<Self> {
                let choices = || Self::ALL.iter().copied();
                choices().find(|each| each.name() == name).ok_or_else(|| {
                    $crate::Error::UnknownName {
                        what: $what,
                        name: name.to_owned(),
                        known: choices().map(Self::name).collect(),
                    }
                })
            }
        }
    };
}

pub(crate) use named;
