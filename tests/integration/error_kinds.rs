//! A program can tell a bad model from a bad name or a bad file without reading the message.

use bifurca::{ErrorKind, System};

#[test]
fn refused_text_is_an_invalid_model() {
    for text in [
        "equations = ",
        "name = \"no equations\"",
        "format = 99",
        "equations = \"x' = (x\"",
        "equations = \"x' = r x\"",
        "equations = \"x' = x\"\nvariables = { y = 1 }",
        "equations = \"x' = x\"\noutputs = [\"total\"]",
    ] {
        assert_eq!(System::from_toml(text).unwrap_err().kind(), ErrorKind::InvalidModel, "{text}");
    }
}

#[test]
fn an_unreadable_file_is_told_from_one_with_bad_contents() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(System::open(folder.path()).unwrap_err().kind(), ErrorKind::File);
    for (name, contents) in [("delay.ode", "x(t+1)=delay(x,1)"), ("paper.toml", "%PDF-1.7")] {
        let path = folder.path().join(name);
        std::fs::write(&path, contents).unwrap();
        assert_eq!(System::open(path).unwrap_err().kind(), ErrorKind::InvalidModel, "{name}");
    }
}

#[test]
fn a_misspelt_parameter_is_an_unknown_name() {
    assert_eq!(System::open("henon").unwrap().set("c", 1.0).unwrap_err().kind(), ErrorKind::UnknownName);
}
