//! An entry under `[parameters]` or `[variables]`: a number, or a table with a range and a label.

use std::fmt;

use serde::de::{self, MapAccess, Visitor, value::MapAccessDeserializer};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Quantity, VariableRole, parse_number};
use crate::expr::{limits, name, notation};
use crate::number::{self, Interval};

/// The start of a variable that is given none. It is not ½, which many maps treat specially.
pub const DEFAULT_START: f64 = 0.3;

#[derive(Clone, Debug, PartialEq)]
pub struct Declaration {
    /// The name in its ASCII spelling.
    pub name: String,
    /// A parameter's value, or a variable's start.
    pub value: f64,
    /// A missing range is inferred from the value.
    pub range: Option<Interval>,
    pub label: String,
    /// Of a variable. A missing role is inferred from the equations.
    pub role: Option<VariableRole>,
}

impl Declaration {
    pub fn new(name: &str, value: f64) -> Self {
        Self { name: name.into(), value, range: None, label: String::new(), role: None }
    }

    pub fn is_named(&self, name: &str) -> bool {
        name::key(&self.name) == name::key(name)
    }

    /// By default a slider runs from zero to twice the value.
    pub(super) fn parameter(&self) -> Quantity {
        let around = Interval::around([0.0, 2.0 * self.value]).filter(|range| range.is_proper());
        self.quantity(around.unwrap_or(Interval::new(-1.0, 1.0)))
    }

    /// By default an axis also covers the unit interval.
    pub(super) fn variable(&self) -> Quantity {
        self.quantity(Interval::around([0.0, 1.0, 2.0 * self.value]).unwrap_or(Interval::new(0.0, 1.0)))
    }

    fn quantity(&self, inferred: Interval) -> Quantity {
        Quantity {
            name: self.name.clone(),
            symbol: name::symbol(&self.name),
            label: self.label.clone(),
            value: self.value,
            range: self.range.unwrap_or(inferred),
        }
    }
}

/// An entry as it stands in a file. Its number may be called `value` or `start` in both tables.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Entry {
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    start: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    range: Option<Vec<Number>>,
    #[serde(skip_serializing_if = "String::is_empty")]
    label: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    role: Option<VariableRole>,
}

impl Entry {
    fn declaration(self, written: &str, default: Option<f64>) -> Result<Declaration, String> {
        let name = notation::spelling(written).ok_or_else(|| {
            format!("`{written}` cannot be a name; a name is a letter, then letters, digits or `_`")
        })?;
        let range = match self.range.as_deref() {
            None => None,
            Some(&[Number(low), Number(high)]) if Interval::new(low, high).is_proper() => {
                Some(Interval::new(low, high))
            }
            Some(ends) => {
                let ends: Vec<String> = ends.iter().take(6).map(|end| number::exact(end.0)).collect();
                let ends = ends.join(", ");
                return Err(format!(
                    "the range of `{name}` is [{ends}], but should be two numbers, the lower first"
                ));
            }
        };
        let value = match (self.value, self.start, default) {
            (Some(_), Some(_), _) => return Err(format!("`{name}` has both `value` and `start`; keep one")),
            (Some(Number(value)), ..) | (_, Some(Number(value)), _) => value,
            (.., Some(default)) => range.map_or(default, |range| range.at(default)),
            _ => return Err(format!("`{name}` needs a `value`")),
        };
        if self.role.is_some() && default.is_none() {
            return Err(format!("`{name}` is a parameter, and only a variable has a role"));
        }
        Ok(Declaration { name, value, range, label: self.label, role: self.role })
    }
}

/// A finite number, which may be written as text such as `"1/3"`.
#[derive(Clone, Copy, Serialize)]
struct Number(f64);

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match ShortOrLong::deserialize(deserializer)? {
            ShortOrLong::Short(number) => Ok(number),
            ShortOrLong::Long(_) => Err(de::Error::custom("expected a number, not a table")),
        }
    }
}

#[derive(Serialize)]
#[serde(untagged)]
enum ShortOrLong {
    Short(Number),
    Long(Entry),
}

// This is written out because a derived version would lose the line and the cause of an error.
impl<'de> Deserialize<'de> for ShortOrLong {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(EntryVisitor)
    }
}

struct EntryVisitor;

impl<'de> Visitor<'de> for EntryVisitor {
    type Value = ShortOrLong;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a number, or a table such as { value = 2, range = [0, 4] }")
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Self::Value, E> {
        let finite = value.is_finite().then_some(ShortOrLong::Short(Number(value)));
        finite.ok_or_else(|| E::custom(format!("`{value}` is not a finite number")))
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Self::Value, E> {
        self.visit_f64(value as f64)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Self::Value, E> {
        self.visit_f64(value as f64)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
        self.visit_f64(parse_number(text).map_err(E::custom)?)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
        Entry::deserialize(MapAccessDeserializer::new(map)).map(ShortOrLong::Long)
    }
}

/// Reads a whole table in order. It holds the value for an entry that gives none, if that is allowed.
struct TableVisitor(Option<f64>);

impl<'de> Visitor<'de> for TableVisitor {
    type Value = Vec<Declaration>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a table with lines such as `r = 2.5`")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut found: Vec<Declaration> = Vec::new();
        while let Some((written, entry)) = map.next_entry::<String, ShortOrLong>()? {
            let entry = match entry {
                ShortOrLong::Short(number) => Entry { value: Some(number), ..Entry::default() },
                ShortOrLong::Long(entry) => entry,
            };
            let new = entry.declaration(&written, self.0).map_err(de::Error::custom)?;
            if let Some(old) = found.iter().find(|old| old.is_named(&new.name)) {
                return Err(de::Error::custom(format!(
                    "`{written}` and `{}` are one name, given twice",
                    old.name
                )));
            }
            if found.len() == limits::PARAMETERS {
                return Err(de::Error::custom(format!(
                    "too many entries: the limit is {}",
                    limits::PARAMETERS
                )));
            }
            found.push(new);
        }
        Ok(found)
    }
}

fn write<S: Serializer>(table: &[Declaration], starts: bool, serializer: S) -> Result<S::Ok, S::Error> {
    // TOML puts plain values before tables, so after one table all must be tables to keep their order.
    let mut short = true;
    serializer.collect_map(table.iter().map(|Declaration { name, value, range, label, role }| {
        let number = Number(*value);
        let entry = Entry {
            value: (!starts).then_some(number),
            start: starts.then_some(number),
            range: range.map(|range| vec![Number(range.low), Number(range.high)]),
            label: label.clone(),
            role: *role,
        };
        short &= range.is_none() && label.is_empty() && role.is_none();
        (name, if short { ShortOrLong::Short(number) } else { ShortOrLong::Long(entry) })
    }))
}

pub(super) mod parameters {
    use super::{Declaration, Deserializer, Serializer, TableVisitor, write};

    pub fn serialize<S: Serializer>(table: &[Declaration], serializer: S) -> Result<S::Ok, S::Error> {
        write(table, false, serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Declaration>, D::Error> {
        deserializer.deserialize_map(TableVisitor(None))
    }
}

pub(super) mod variables {
    use super::{DEFAULT_START, Declaration, Deserializer, Serializer, TableVisitor, write};

    pub fn serialize<S: Serializer>(table: &[Declaration], serializer: S) -> Result<S::Ok, S::Error> {
        write(table, true, serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Declaration>, D::Error> {
        deserializer.deserialize_map(TableVisitor(Some(DEFAULT_START)))
    }
}
