//! Which of a model's words the bundled font cannot draw.

use super::font::Font;
use crate::model::Model;

/// A sentence, without its full stop, that names them.
pub fn missing_letters(model: &Model) -> Option<String> {
    let lacks = |text: &str| text.chars().any(|c| !c.is_control() && Font::Sans.letter(c).is_none());
    let mut places: Vec<String> = lacks(&model.name).then(|| "the model's name".into()).into_iter().collect();
    for (kind, quantities) in [("variable", &model.variables), ("parameter", &model.parameters)] {
        for (k, quantity) in quantities.iter().enumerate() {
            if lacks(&quantity.symbol) {
                places.push(format!("the name of {kind} {}", k + 1));
            } else if lacks(&quantity.label) {
                places.push(format!("the label of {}", quantity.symbol));
            }
        }
    }
    (!places.is_empty()).then(|| {
        format!(
            "Bifurca's font lacks letters in {}, which show as boxes in the window and in PNG and PDF; SVG and HTML \
             use the reader's fonts",
            places.join(", ")
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_in_other_scripts_are_named() {
        let with_label = |label: &str| {
            let text = format!(
                "equations = \"x' = r x\"\nparameters = {{ r = {{ value = 1, label = \"{label}\" }} }}"
            );
            missing_letters(&Model::from_toml(&text).unwrap())
        };
        assert!(with_label("増加率").unwrap().contains("in the label of r,"));
        assert_eq!(with_label("скорость роста λ₁"), None);
    }
}
