//! LAMMPS dumps and extended XYZ.

mod reading;

use delone_io::read::PeriodicBox;
use reading::{attribute_names, read, refuses, texts};

const VECTORS: [[f64; 3]; 3] = [[8.0, 0.0, 0.0], [-2.0, 4.0, 0.0], [1.0, -0.5, 2.0]];

fn dump(bounds: &str, atoms: &str) -> String {
    format!(
        "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS {bounds}\nITEM: ATOMS {atoms}\n"
    )
}

#[test]
fn every_spelling_of_a_sheared_box_is_the_same() {
    let atoms = "id element x y z\n7 Cu 1 2 3\n9 O 4.5 3.75 4";
    let shares = "id xs ys zs element\n7 0 0 0 Cu\n9 0.5 0.5 0.5 O";
    let tilted = "xy xz yz pp pp fm\n-1 10 -2\n1.5 6 1\n3 5 -0.5";
    let xyz = "2\nnote=\"pbc=\\\"F F F\\\"\" Lattice = \"8 0 0 -2 4 0 1 -0.5 2\" Origin=[1, 2, 3] \
        Properties=element:S:1:pos:R:3:id:I:1 pbc=\"T T F\"\nCu 1 2 3 7\nO 4.5 3.75 4 9\n";
    let general = "abc origin pp pp ss\n8 0 0 1\n-2 4 0 2\n1 -0.5 2 3";
    let pasted = dump(&tilted.replacen(' ', "\u{a0}", 4), atoms);
    for text in
        [dump(tilted, atoms), dump(tilted, shares), dump(general, atoms), pasted, xyz.into()]
    {
        let input = read("a.xyz", text.replace('\n', "\r\n"), "");
        let expected = PeriodicBox {
            origin: [1.0, 2.0, 3.0],
            vectors: VECTORS,
            is_periodic: [true, true, false],
        };
        assert_eq!(input.periodic_box, Some(expected));
        assert_eq!(input.cloud.positions, [[1.0, 2.0, 3.0], [4.5, 3.75, 4.0]]);
        assert_eq!(
            (attribute_names(&input), texts(&input, "element")),
            (vec!["id"], vec![Some("Cu"), Some("O")])
        );
        let twice = reading::try_read("a", text.repeat(2), "--weights=id").unwrap();
        assert!(
            twice.warnings[0].contains("first frame")
                && twice.weights.unwrap().values == [7.0, 9.0]
        );
        assert!(read("a", &text, "--columns=y,x").periodic_box.is_none());
    }
}

#[test]
fn damage_is_named() {
    let cube = "pp pp pp\n0 1\n0 1\n0 1";
    for (text, cause) in [
        (dump(cube, "x y z\n0 0 0"), "1 of the 2"),
        (dump(cube, "x y z\n0 0 0\n1 1"), "line 11: atom 2 of 2 has 2 fields"),
        (dump(cube, "x y z\n0 0 0\n1 o 1"), "`o`"),
        (dump(cube, "x y z\n0 0 0\n1 nan 1"), "finite"),
        (dump(cube, "id vx\n1 0\n2 0"), "no coordinates"),
        (dump("pp pp pp\n0 1\n0\n0 1", "x y z"), "5 numbers"),
        (dump(&cube.replacen("pp", "p", 1), "x y z"), "kinds of boundary"),
        (dump(&cube.replacen("pp pp", "pp,pp", 1), "x y z"), "kinds of boundary"),
        (dump(cube, "x y z").replace("BOX B", "BOXB"), "no item"),
        ("1\nLattice=\"1 0 0 0 1 0 0 0\"\nH 0 0 0\n".into(), "8 numbers"),
        ("1\nProperties=pos:R:3:a:R:99999999\n".into(), "limit"),
    ] {
        refuses("a", text, "", &[cause]);
    }
}
