//! A model file as plain data, and its TOML form.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::declaration::{self, Declaration};
use super::special::LONGEST_SEASON;
use super::{Scheme, text};
use crate::error::Result;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Definition {
    #[serde(default)]
    pub format: Format,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub name: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub description: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub source: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scheme: Option<Scheme>,
    /// The step index is taken modulo this. Without it, the period of any forcing is found from the equations.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "season")]
    pub season: Option<usize>,
    pub equations: String,
    /// Words in the equations, such as `xy`, that are products of known names.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub products: Vec<String>,
    /// The helpers that an orbit's table shows beside the variables.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub outputs: Vec<String>,
    /// The order matters, because the first parameter is swept by default.
    #[serde(default, skip_serializing_if = "Vec::is_empty", with = "declaration::parameters")]
    pub parameters: Vec<Declaration>,
    #[serde(default, skip_serializing_if = "Vec::is_empty", with = "declaration::variables")]
    pub variables: Vec<Declaration>,
}

impl Definition {
    pub fn from_toml(text: &str) -> Result<Self> {
        text::check_format(text, Format::NEWEST)?;
        text::from_toml(text)
    }

    pub fn to_toml(&self) -> String {
        let mut table = toml::Table::try_from(self).expect("a definition is a table with text for keys");
        // One line for each quantity, as people write them, rather than a section.
        let sections = ["parameters", "variables"].map(|key| match table.remove(key) {
            Some(toml::Value::Table(entries)) => {
                let line = |(name, entry): (&String, &toml::Value)| {
                    let alone =
                        entry.as_table().filter(|keys| keys.len() == 1).and_then(|keys| keys.values().next());
                    format!("{} = {}\n", toml_key(name), alone.unwrap_or(entry))
                };
                format!("\n[{key}]\n{}", entries.iter().map(line).collect::<String>())
            }
            _ => String::new(),
        });
        table.to_string() + &sections.concat()
    }
}

fn season<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<usize>, D::Error> {
    let steps = f64::deserialize(deserializer)?;
    if steps.fract() != 0.0 || !(1.0..=LONGEST_SEASON as f64).contains(&steps) {
        return Err(de::Error::custom(format!(
            "a season is a whole number of steps from 1 to {LONGEST_SEASON}"
        )));
    }
    Ok(Some(steps as usize))
}

fn toml_key(name: &str) -> String {
    let bare = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if bare { name.into() } else { toml::Value::from(name).to_string() }
}

/// The version of the file format: always written as the newest, and checked when read.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Format;

impl Format {
    const NEWEST: i64 = 2;
}

impl Serialize for Format {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_i64(Self::NEWEST)
    }
}

impl<'de> Deserialize<'de> for Format {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        text::check_version(i64::deserialize(deserializer)?, Self::NEWEST).map_err(de::Error::custom)?;
        Ok(Self)
    }
}
