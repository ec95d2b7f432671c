//! The system in a `.prj` file.

use super::horizontal::{Horizontal, registered_names};
use super::same::{letters, same_horizontal};
use super::shift;
use super::system::{System, name};

/// `None` if `text` is neither WKT nor a name. Esri's WKT has no codes, but other formats have little
/// room for anything else: so it becomes the code whose name and numbers it has.
pub(crate) fn of_prj(text: &str) -> Option<String> {
    let system = System::parse(text);
    let Some(own) = system.horizontal.as_ref().filter(|_| name(text).is_none()) else {
        return name(text);
    };
    let code = || {
        let node = own.definition.as_ref().filter(|node| shift::of(node).is_none())?;
        let wanted = letters(node.name()).filter(|_| own.code.is_none() && own.bound.is_none())?;
        // Spelling out all 6,000 names would take longer than reading a tile.
        let like = registered_names().filter(|it| ends(it.1) == ends(&wanted));
        let namesakes = like.filter(|it| letters(it.1).as_ref() == Some(&wanted));
        namesakes.map(|it| Horizontal::with_code(it.0)).find(|it| same_horizontal(it, own))
    };
    Some(code().map_or(text.into(), |coded| System::of(coded, system.vertical.clone()).text))
}

/// The first and the last letter or digit.
fn ends(name: &str) -> [Option<u8>; 2] {
    let mut marks =
        name.bytes().filter(u8::is_ascii_alphanumeric).map(|it| it.to_ascii_lowercase());
    [marks.next(), marks.next_back()]
}
