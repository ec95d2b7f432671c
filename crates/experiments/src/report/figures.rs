//! The two kinds of picture: a map of pixels as PNG, and groups of bars as SVG.

/// `pixels` index `palette`, row by row from the top.
pub fn pixel_map(
    width: usize,
    pixels: &[u8],
    palette: &[[u8; 3]],
) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, (pixels.len() / width) as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette.as_flattened());
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(bytes)
}

/// One panel for each group, with a bar for each of `series`: the median of its rounds, and a line
/// from the least to the greatest. The texts are not escaped.
pub fn bar_chart(
    title: &'static str,
    series: &[&'static str],
    groups: &[(&'static str, Vec<[f64; 3]>)],
) -> Vec<u8> {
    const COLORS: [&str; 5] = ["#0072b2", "#56b4e9", "#e69f00", "#7fcdb8", "#009e73"];
    const LEFT: f64 = 200.0;
    const LENGTH: f64 = 460.0;
    const PITCH: usize = 20;
    let longest =
        groups.iter().flat_map(|(_, values)| values).fold(1.0, |most, it| it[2].max(most));
    let mut body =
        format!(r#"<text x="16" y="26" font-size="15" font-weight="bold">{title}</text>"#);
    let mut y = 36;
    for (group, values) in groups {
        y += PITCH;
        body += &format!("\n<text x=\"16\" y=\"{y}\" font-weight=\"bold\">{group}</text>");
        for ((name, [least, value, greatest]), color) in
            series.iter().zip(values).zip(COLORS.iter().cycle())
        {
            y += PITCH;
            let (top, length) = (y - 12, LENGTH * value / longest);
            let [from, to] = [least, greatest].map(|end| LEFT + LENGTH * end / longest);
            let (before, after, middle) = (LEFT - 8.0, to + 6.0, top as f64 + 7.5);
            body += &format!(
                r#"
<text x="{before}" y="{y}" text-anchor="end">{name}</text>
<rect x="{LEFT}" y="{top}" width="{length:.1}" height="15" fill="{color}"/>
<path d="M{from:.1} {middle}H{to:.1}" stroke="black"/>
<text x="{after:.1}" y="{y}">{value:.2}</text>"#
            );
        }
        y += 10;
    }
    let height = y + 8;
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="720" height="{height}" viewBox="0 0 720 {height}" font-family="sans-serif" font-size="13">
<rect width="720" height="{height}" fill="white"/>
{body}
</svg>
"#
    )
    .into_bytes()
}
