use super::*;

/// The default style with one setting applied, or the message of the error.
fn set(setting: &str) -> Result<Style, String> {
    let mut style = Style::default();
    style.set([setting]).map_err(|error| error.to_string())?;
    Ok(style)
}

#[test]
fn every_built_in_style_reads_and_says_what_it_is() {
    for (name, text) in BUILT_IN {
        assert!(text.starts_with("# "), "{name}");
        assert!(!Style::from_toml(text).expect(name).layers.is_empty(), "{name}");
    }
}

#[test]
fn settings_reach_tables_and_layers() {
    assert!(!set("transition=off").unwrap().transition);
    assert_eq!(set("light.azimuth = 30").unwrap().light.azimuth, 30.0);
    assert_eq!(set("subject.color=#f80").unwrap().subject.color, Color([255, 136, 0]));
    assert_eq!(set("layers.base.width=.5").unwrap().layers[2].width, 0.5);
    assert_eq!(set("layers.0.tone=0.2,1").unwrap().layers[0].tone, [0.2, 1.0]);
    assert_eq!(set("layers.0.hue=[-9, 9]").unwrap().layers[0].hue, [-9.0, 9.0]);
    assert_eq!(set("layers.0.color=region").unwrap().layers[0].color, Paint::Region);
    assert_eq!(set("layers.0.color=red").unwrap().layers[0].color, Paint::Flat(Color([255, 0, 0])));
}

#[test]
fn mistakes_name_the_key_and_the_way_out() {
    for (setting, expected) in [
        ("light.azimut=3", "did you mean `light.azimuth`"),
        ("layers.bass.width=1", "did you mean `layers.base`"),
        ("layers.base.spacing=0", "from 0.1 to 25"),
        ("layers.base.mark=hatch", "did you mean \"hatching\""),
        ("layers.base.color=regions", "did you mean \"region\", or a colour"),
        ("layers.base.tone=1", "two numbers"),
        ("layers.base.mark=image", "needs a picture"),
        ("layers.backdrop.from=edges", "has no edges"),
        ("layers.base=1", "layers.NAME.KEY"),
        ("light=1", "such as `light.azimuth`"),
        ("budget.most=1", "leave out `.most`"),
        ("relief.depth=nan", "`relief.depth`"),
        ("relief.depth=deep", "a number"),
        ("light.key=ochre", "#rrggbb"),
        ("parts.sky.flo=1", "`parts.sky.flow`"),
        ("transition", "KEY=VALUE"),
    ] {
        assert!(set(setting).unwrap_err().contains(expected), "{:?}", set(setting));
    }
}

#[test]
fn mistakes_in_a_file_have_their_line() {
    for (text, expected) in [
        ("\n\n[light", "line 3 is not valid TOML"),
        (
            "[[layers]]\n[[layers]]\n\nspaceing = 2",
            "line 4: there is no key `layers.1.spaceing`; did you mean `layers.1.spacing`",
        ),
        ("[light]\r\nazimuth = 1\r\nkey = 'ochre'", "line 3: `light.key` cannot be"),
        ("\nbackdrop.pale.sky = 7", "line 2: `backdrop.pale.sky`"),
        ("\n[lihgt]", "line 2: there is no key `lihgt`; did you mean `light`"),
        ("\nextends = 'pensil'", "line 2: there is no built-in style `pensil`; did you mean `pencil`"),
        ("extend = 'pencil'", "line 1: there is no key `extend`; did you mean `extends`"),
        ("[[layers]]\n\nmark = 'tam'", "line 3: `layers.0.mark` needs a picture"),
        ("extends = 'oil'\n[[layers]]\nname = 'Form'\nedge = [1, 0]", "line 4: `layers.Form.edge` keeps nothing"),
        ("spacing = 3", "it belongs under [[layers]]"),
        (&format!("pam.file = 'a'\n{}", "[[layers]]\ncolor = 'red'\n".repeat(6)), "9 layers with those of the PAM"),
        (&"[[layers]]\nfrom = 'edges'\n".repeat(5), "5 layers that use edges; keep at most 4"),
    ] {
        let message = Style::from_toml(text).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_name_that_resembles_no_style_is_an_error_of_its_own_kind_that_names_no_flag() {
    for error in [built_in("van-gogh").unwrap_err(), Style::from_toml("extends = 'van-gogh'").unwrap_err()] {
        assert_eq!(error.kind(), StyleErrorKind::UnknownStyle);
        assert!(!error.to_string().contains("--"), "{error}");
    }
    for name in ["pensil", "mine.toml"] {
        assert_eq!(built_in(name).unwrap_err().kind(), StyleErrorKind::Invalid, "{name}");
    }
}

#[test]
fn a_file_keeps_the_defaults_that_it_leaves_out_and_replaces_the_layers() {
    let style = Style::from_toml("\u{feff}[light]\r\nazimuth = 10\r\n[[layers]]\r\nspacing = 2").unwrap();
    assert_eq!(style.light, Light { azimuth: 10.0, ..Style::default().light });
    assert_eq!(style.layers, [Layer { spacing: 2.0, ..Layer::default() }]);
}

#[test]
fn a_file_that_extends_a_style_changes_its_layers_by_name_and_adds_others() {
    let mut expected = Style::from_toml(built_in("cartoon").unwrap()).unwrap();
    let changed = format!(
        "extends = 'cartoon'\n[[layers]]\nname = 'new'\n[[layers]]\nname = '{}'\nwidth = 9",
        expected.layers[0].name
    );
    expected.layers[0].width = 9.0;
    expected.layers.push(Layer { name: "new".into(), ..Layer::default() });
    assert_eq!(Style::from_toml(&changed).unwrap(), expected);
}

#[test]
fn a_pam_brings_its_layers_and_parts_are_made_by_naming_them() {
    let mut style = set("pam.file=night.pam").unwrap();
    assert!(style.layers.iter().all(|layer| layer.mark == Mark::Pam));
    assert!(!style.is_animated());
    style.set(["parts.Cube.001.pam=wheat.pam", "parts.#ff0000.pam=night.pam", "parts.Cube.001.flow=-2"]).unwrap();
    assert_eq!(style.parts.len(), 2);
    assert_eq!(style.parts[0].name, "Cube.001");
    assert_eq!(style.parts[0].flow, -2.0);
    assert_eq!(style.pam_files(), ["night.pam", "wheat.pam"]);
    assert!(style.is_animated());

    let inked = Style::from_toml("extends = 'cartoon'\npam.file = 'night.pam'").unwrap();
    assert_eq!(inked.layers[0].mark, Mark::Pam);
    assert!(inked.layers.iter().any(|layer| layer.from != Source::Seeds));
}
