//! What any file may be like, whatever its format.

use crate::*;

/// Each has the points (0.5, 1000, 2), (1, 0, 0) and (0, 1, 0), with a comment where its format has those.
const TEXTS: [(&str, &str); 6] = [
    (
        "ply",
        "ply\nformat ascii 1.0\ncomment é\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\nend_header\n.5 1E3 2\n1 0 0\n0 1 0\n",
    ),
    ("obj", "# é\nv .5 1E3 2\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"),
    (
        "stl",
        "solid é\nfacet normal nan nan nan\nouter loop\nvertex .5 1E3 2\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid é\n",
    ),
    ("off", "OFF\n# é\n3 1 0\n.5 1E3 2\n1 0 0\n0 1 0\n3 0 1 2\n"),
    ("pcd", "# é\nVERSION .7\nFIELDS x y z\nPOINTS 4\nDATA ascii\n.5 1E3 2\nnan nan nan\n1 0 0\n0 1 0\n"),
    ("xyz", "# é\n.5 1E3 2\n1 0 0\nnan 0 0\n0 1 0\n"),
];

fn positions(name: &str, bytes: &[u8]) -> Vec<[f64; 3]> {
    match opened(&[(name, bytes)]).unwrap().geometry {
        Geometry::Mesh(mut mesh) => mesh.parts.remove(0).positions,
        Geometry::Scan(_) => points(name, bytes).positions,
    }
}

fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let texts = [text.into(), marked.clone(), text.trim_end().into(), format!("{text}\x1a")];
    let ends = ["\r\n", "\r", "\n\n", " \t\n"].map(|end| text.replace('\n', end));
    let wide = [utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes), utf16(text, u16::to_le_bytes)];
    let latin = text.chars().map(|own| own as u8).collect();
    texts.into_iter().chain(ends).map(String::into_bytes).chain(wide).chain([latin]).collect()
}

#[test]
fn text_reads_the_same_however_it_was_saved_and_named() {
    let expected = [[0.5, 1000.0, 2.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    for (ending, text) in TEXTS {
        for (number, bytes) in as_saved(text).iter().enumerate() {
            assert_eq!(positions(&format!("a.{ending}"), bytes), expected, "{ending}, saved in way {number}");
        }
        for name in [&format!("-Café no 1.{}", ending.to_uppercase()), "bare", "a.txt", "a.ply", "a.stl", "a.las"] {
            assert_eq!(positions(name, text.as_bytes()), expected, "{ending} as {name}");
        }
    }
    let json = crate::gltf::gltf(r#"[{"mesh":0,"name":"é"}]"#, "");
    for bytes in as_saved(&json) {
        assert_eq!(mesh(&[("a.PNG", &bytes)]).parts[0].names, ["é"]);
    }
}

#[test]
fn what_is_not_read_is_named_with_a_way_out() {
    assert_refuses(
        "a.ply",
        &[
            (b"", "empty"),
            (b"hello", "convert it to"),
            (b"\0\x01\x02\x03\x04\x05", "does not start as a .ply"),
            (b"Kaydara FBX Binary  \0", "export it as GLB"),
            (b"saved by me\nFIELDS x y z\nDATA ascii\n1 2 3", "before its header"),
            (b"PK\x03\x04\0", "unpack it"),
            (b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
        ],
    );
    assert!(open(TempDir::new().unwrap().path()).err().unwrap().to_string().contains("this is a folder"));
}

#[cfg(unix)]
#[test]
fn a_model_that_names_a_device_does_not_read_it() {
    let obj = b"mtllib /dev/zero\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3";
    assert!(warnings("a.obj", obj).contains("not a plain file"));
}
