//! The arguments of a call, by name, so that a test can change any one of them.

use std::collections::BTreeMap;
use std::ptr::null;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Size(usize),
    Int(i32),
    Real(f64),
    Reals(Vec<f64>),
    Indices(Vec<u32>),
    Sizes(Vec<usize>),
    /// The fields of table 2 are the arguments `tables[2].cost` and so on.
    Tables(usize),
}

/// A buffer that is missing is passed as NULL.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Args(pub BTreeMap<String, Value>);

/// A type that a C function takes.
pub trait Argument {
    fn from_value(value: Option<&Value>) -> Self;
}

macro_rules! scalars {
    ($($variant:ident: $kind:ty),*) => {$(
        impl From<$kind> for Value {
            fn from(value: $kind) -> Self {
                Self::$variant(value)
            }
        }

        impl Argument for $kind {
            fn from_value(value: Option<&Value>) -> Self {
                if let Some(&Value::$variant(value)) = value { value } else { panic!("{value:?} has the wrong type") }
            }
        }
    )*};
}

macro_rules! buffers {
    ($($variant:ident, $getter:ident: $kind:ty),*) => {$(
        impl From<Vec<$kind>> for Value {
            fn from(values: Vec<$kind>) -> Self {
                Self::$variant(values)
            }
        }

        impl Argument for *const $kind {
            fn from_value(value: Option<&Value>) -> Self {
                if let Some(Value::$variant(values)) = value { values.as_ptr() } else { null() }
            }
        }

        impl Args {
            /// Empty if it is NULL.
            pub fn $getter(&self, name: &str) -> &[$kind] {
                if let Some(Value::$variant(values)) = self.0.get(name) { values } else { &[] }
            }
        }
    )*};
}

scalars!(Size: usize, Int: i32, Real: f64);
buffers!(Reals, reals: f64, Indices, indices: u32, Sizes, sizes: usize);

impl Args {
    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.0.insert(name.to_owned(), value.into());
        self
    }

    pub fn without(mut self, name: &str) -> Self {
        self.0.remove(name);
        self
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub fn get<T: Argument>(&self, name: &str) -> T {
        T::from_value(self.0.get(name))
    }

    pub fn size(&self, name: &str) -> usize {
        self.get(name)
    }

    /// An entry of a buffer for which NULL means `default`.
    pub fn real_or(&self, name: &str, at: usize, default: f64) -> f64 {
        if self.has(name) { self.reals(name)[at] } else { default }
    }

    pub fn dims(&self) -> &[usize] {
        &self.sizes("dims")[..self.size("rank")]
    }

    /// The arguments whose names begin with `tables[table].`, without that.
    pub fn table(&self, table: usize) -> Self {
        let prefix = format!("tables[{table}].");
        Self(
            self.0
                .iter()
                .filter_map(|(name, value)| Some((name.strip_prefix(&prefix)?.into(), value.clone())))
                .collect(),
        )
    }

    /// Changes each buffer of numbers whose name ends in one of `names`.
    pub fn map_reals(mut self, names: &[&str], change: impl Fn(f64) -> f64) -> Self {
        for (_, value) in self.0.iter_mut().filter(|(name, _)| names.iter().any(|end| name.ends_with(end))) {
            if let Value::Reals(values) = value {
                values.iter_mut().for_each(|value| *value = change(*value));
            }
        }
        self
    }
}
