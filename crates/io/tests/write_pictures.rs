//! Pictures show the right thing in the right place, at any scale.

use delone_io::write::{Format, MeshView, Options};

fn bytes(format: Format, mesh: &MeshView) -> Vec<u8> {
    let mut out = Vec::new();
    format.write(mesh, Options::default(), &mut out).unwrap();
    out
}

/// The color at a place given in shares of the width and height, from the top left.
fn png(mesh: &MeshView) -> impl Fn(f64, f64) -> [u8; 3] + use<> {
    let decoder = png::Decoder::new(std::io::Cursor::new(bytes(Format::Png, mesh)));
    let mut reader = decoder.read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut pixels).unwrap();
    let (width, height) = (f64::from(frame.width), f64::from(frame.height));
    move |x, y| pixels.as_chunks().0[((y * height).floor() * width + x * width) as usize]
}

fn svg_fills(mesh: &MeshView) -> Vec<String> {
    let svg = String::from_utf8(bytes(Format::Svg, mesh)).unwrap();
    let xml = roxmltree::Document::parse(&svg).unwrap();
    let polygons = xml.descendants().filter(|node| node.has_tag_name("polygon"));
    polygons.map(|node| node.attribute("fill").unwrap().to_owned()).collect()
}

const WHITE: [u8; 3] = [255; 3];

#[test]
fn a_plan_has_north_up() {
    let points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
    let color = png(&MeshView::planar(&points, None).with_cells(&[[0, 1, 2]]));
    assert_eq!(color(0.8, 0.3), WHITE);
    assert_ne!(color(0.3, 0.8), WHITE);
    assert!(color(0.5, 0.5)[0] < color(0.3, 0.8)[0], "the long edge is drawn");

    let outline = png(&MeshView::planar(&points, None).with_cells(&[[1, 2]]));
    assert_eq!(outline(0.3, 0.8), WHITE);
    assert!(outline(0.5, 0.5)[0] < 64);
}

#[test]
fn exponents_do_not_matter() {
    let picture = |scale: f64| {
        let points = [[-1.0, -1.0, 0.0], [1.0, -1.0, 1.0], [0.0, 1.0, -1.0], [0.0, 0.0, 1.0]];
        let points = points.map(|point| point.map(|x| x * scale));
        let (xy, z) = (points.map(|[x, y, _]| [x, y]), points.map(|point| point[2]));
        let terrain = MeshView::planar(&xy, Some(&z)).with_cells(&[[0, 1, 3], [1, 2, 3]]);
        [terrain, MeshView::spatial(&points).with_cells(&[[0, 1, 2, 3]])]
            .map(|m| bytes(Format::Svg, &m))
    };
    for scale in [f64::MAX, 5e-324] {
        assert!(picture(scale) == picture(1.0), "{scale:e}");
    }
}

#[test]
fn terrain_is_green_below_and_pale_above() {
    let xy = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [2.0, 0.0], [3.0, 0.0], [2.0, 1.0]];
    let mesh = MeshView::planar(&xy, Some(&[7.0, 7.0, 7.0, 9.0, 9.0, 9.0]));
    let color = png(&mesh.with_cells(&[[0, 1, 2], [3, 4, 5]]));
    let (low, high) = (color(0.1, 0.7), color(0.75, 0.7));
    assert!(low[1] > low[0] + 40 && high[0] > 200 && high != WHITE, "{low:?} {high:?}");
}

#[test]
fn near_faces_cover_far_ones() {
    // A small wall stands just in front of one end of a long one, whose middle is nearer the viewer.
    let long = [[-9.0, 0.0, -3.0], [-9.0, 0.0, 3.0], [9.0, 0.0, 0.0]];
    let small = [[-8.5, -0.5, -1.0], [-8.5, -0.1, 1.0], [-7.0, -0.2, 0.0]];
    let hidden = small.map(|[x, y, z]| [x + 2.0, -y, z]);
    let points = [small, hidden, long].concat();
    let walls = [[0, 1, 2], [3, 4, 5], [6, 7, 8]];
    let mesh = MeshView::spatial(&points);
    let alone = |wall: usize| svg_fills(&mesh.with_cells(&walls[wall..=wall])).concat();
    assert_ne!(alone(0), alone(2));
    assert_eq!(svg_fills(&mesh.with_cells(&walls)), [alone(2), alone(0)]);
}
