//! The system of a LAS file, which may state it as WKT, as GeoTIFF's keys, or both.

use super::keys::Keys;
use super::system::System;

/// Its text, and what the file states and that does not. `trusts_wkt` is the header's flag.
pub(crate) fn of_las(
    wkt: Option<&str>,
    trusts_wkt: bool,
    keys: &Keys,
) -> (Option<String>, Vec<String>) {
    let mut losses = Vec::new();
    let (keyed, stated) = (keys.horizontal(&mut losses), wkt.map(System::parse));
    // Without the flag the keys count, but the WKT usually says the same and more.
    let differs = |stated: &System| {
        let units = keyed.as_ref().and_then(|it| it.unit()).zip(stated.unit());
        let codes = keyed.as_ref().and_then(|it| it.code).zip(stated.code());
        keyed.is_some()
            && (!stated.is_understood()
                || units.is_some_and(|(a, b)| a != b)
                || codes.is_some_and(|(a, b)| a != b))
    };
    let horizontal =
        match stated.filter(|stated| (trusts_wkt && stated.is_understood()) || !differs(stated)) {
            None => keyed,
            Some(stated) => {
                losses.clear();
                let adds_heights = stated.vertical.is_none()
                    && keys.vertical(stated.unit(), &mut losses).is_some();
                match stated.horizontal {
                    Some(horizontal) if adds_heights => Some(horizontal),
                    _ => return (Some(stated.text), Vec::new()),
                }
            }
        };
    let vertical = keys.vertical(horizontal.as_ref().and_then(|it| it.unit()), &mut losses);
    let heights = System { vertical: vertical.clone(), ..System::default() }.heights();
    let text = horizontal.map(|horizontal| System::of(horizontal, vertical).text);
    if text.as_deref().is_none_or(|text| System::parse(text).vertical.is_none()) {
        losses.extend(heights.map(|heights| format!("the system of heights ({heights})")));
    }
    (text, losses)
}
