//! What any file may be like, whatever its format.

use impasto_import::{Geometry, ImportErrorKind, Maps, open, open_with};
use tempfile::TempDir;

use crate::support::{assert_refused, open_files, read_mesh, read_points, read_warnings};
use crate::write::bytes::utf16;
use crate::write::gltf::textured_triangle;

const POSITIONS: [[f64; 3]; 3] = [[0.5, 1000.0, 2.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

/// An extension, and a file that has [`POSITIONS`] and a comment that is not ASCII.
const TEXT_FILES: [(&str, &str); 6] = [
    (
        "ply",
        "ply\nformat ascii 1.0\ncomment é\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n\
        end_header\n.5 1E3 2\n1 0 0\n0 1 0\n",
    ),
    ("obj", "# é\nv .5 1E3 2\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"),
    (
        "stl",
        "solid é\nfacet normal nan nan nan\nouter loop\nvertex .5 1E3 2\nvertex 1 0 0\nvertex 0 1 0\n\
        endloop\nendfacet\nendsolid é\n",
    ),
    ("off", "OFF\n# é\n3 1 0\n.5 1E3 2\n1 0 0\n0 1 0\n3 0 1 2\n"),
    ("pcd", "# é\nVERSION .7\nFIELDS x y z\nPOINTS 4\nDATA ascii\n.5 1E3 2\nnan nan nan\n1 0 0\n0 1 0\n"),
    ("xyz", "# é\n.5 1E3 2\n1 0 0\nnan 0 0\n0 1 0\n"),
];

fn read_positions(name: &str, bytes: &[u8]) -> Vec<[f64; 3]> {
    match open_files(&[(name, bytes)]).geometry {
        Geometry::Mesh(mut mesh) => mesh.parts.remove(0).positions,
        Geometry::Scan(_) => read_points(name, bytes).positions,
    }
}

/// The same text as different programs save it, each with a description.
fn ways_to_save(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let with_mark = format!("\u{feff}{text}");
    vec![
        ("UTF-8", text.into()),
        ("UTF-8 with a byte-order mark", with_mark.clone().into()),
        ("no last newline", text.trim_end().into()),
        ("DOS's end of file", format!("{text}\x1a").into()),
        ("CR LF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("blank lines", text.replace('\n', "\n\n").into()),
        ("trailing space", text.replace('\n', " \t\n").into()),
        ("UTF-16 LE", utf16(&with_mark, u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&with_mark, u16::to_be_bytes)),
        ("UTF-16 LE with no mark", utf16(text, u16::to_le_bytes)),
        ("Latin-1", text.chars().map(|letter| letter as u8).collect()),
    ]
}

#[test]
fn text_reads_the_same_however_it_was_saved() {
    for (extension, text) in TEXT_FILES {
        for (way, bytes) in ways_to_save(text) {
            assert_eq!(read_positions(&format!("a.{extension}"), &bytes), POSITIONS, "{extension}, {way}");
        }
    }
    let json = textured_triangle(r#"[{"mesh":0,"name":"é"}]"#, "");
    for (way, bytes) in ways_to_save(&json) {
        assert_eq!(read_mesh(&[("a.PNG", &bytes)]).parts[0].names, ["é"], "{way}");
    }
}

#[test]
fn text_reads_the_same_however_it_is_named() {
    for (extension, text) in TEXT_FILES {
        let odd_name = format!("-Café no 1.{}", extension.to_uppercase());
        for name in [&odd_name, "bare", "a.txt", "a.ply", "a.stl", "a.las"] {
            assert_eq!(read_positions(name, text.as_bytes()), POSITIONS, "{extension} as {name}");
        }
    }
}

#[test]
fn an_unsupported_file_is_named_with_a_remedy() {
    assert_refused("a.ply", b"", "empty");
    assert_refused("a.ply", b"hello", "convert it to");
    assert_refused("a.ply", b"\0\x01\x02\x03\x04\x05", "does not start as a .ply");
    assert_refused("a.ply", b"Kaydara FBX Binary  \0", "export it as GLB");
    assert_refused("a.ply", b"saved by me\nFIELDS x y z\nDATA ascii\n1 2 3", "before its header");
    assert_refused("a.ply", b"PK\x03\x04\0", "unpack it");
    assert_refused("a.ply", b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull");
}

#[test]
fn errors_have_kinds_and_name_no_flags() {
    let folder = TempDir::new().unwrap();
    let error = open(folder.path()).err().unwrap();
    assert_eq!(error.kind(), ImportErrorKind::Unusable);
    assert!(error.to_string().contains("this is a folder"));

    let path = folder.path().join("a.xyz");
    assert_eq!(open(&path).err().unwrap().kind(), ImportErrorKind::Io);

    std::fs::write(&path, "1 2 3").unwrap();
    let mut maps = Maps::default();
    maps.regions = Some("regions.png".into());
    let error = open_with(&path, &maps).err().unwrap();
    assert_eq!(error.kind(), ImportErrorKind::MapsWithoutPicture);
    assert!(error.to_string().ends_with("a.xyz: this is not a picture, so it can have no maps; leave out the maps"));
}

#[cfg(unix)]
#[test]
fn a_model_that_names_a_device_does_not_read_it() {
    let obj = b"mtllib /dev/zero\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3";
    assert!(read_warnings("a.obj", obj).contains("not a plain file"));
}
