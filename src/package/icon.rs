//! The `.info` file that lets Workbench show and start a program: a DiskObject, an Image and its planes.

/// A colon and a semicolon beside a stack. Pixels are twice as high as wide; each character is one of [`PENS`].
const PICTURE: [&str; 18] = [
    "ooooooooooooooooooooooooooooooooooooooooooooooo#",
    "o                                             ##",
    "o               ################              ##",
    "o               ##oooooooooooo##              ##",
    "o               ##oooooooooooo##              ##",
    "o     ####      ################     ####     ##",
    "o     ####                           ####     ##",
    "o               ################              ##",
    "o               ##++++++++++++##              ##",
    "o               ##++++++++++++##              ##",
    "o     ####      ################     ####     ##",
    "o     ####                           ####     ##",
    "o               ################       ##     ##",
    "o               ##++++++++++++##     ##       ##",
    "o               ##++++++++++++##              ##",
    "o               ################              ##",
    "o                                             ##",
    "o###############################################",
];
const PENS: [char; 4] = [' ', '#', 'o', '+'];
const PLANES: u16 = 2;

const MAGIC: u16 = 0xE310;
const GADGET_HAS_IMAGE: u16 = 4;
const REPORTS_PRESS_AND_RELEASE: u16 = 3;
const BOOLEAN_GADGET: u16 = 1;
const TOOL: u16 = 3;
const STACK_BYTES: u16 = 4096;
/// Longs, as pairs of words. A pointer in the file only says whether something follows.
const NULL: [u16; 2] = [0, 0];
const PRESENT: [u16; 2] = [0, 1];
const NO_POSITION: [u16; 2] = [0x8000, 0];

pub fn tool() -> Vec<u8> {
    let bounds = [0, 0, PICTURE[0].len() as u16, PICTURE.len() as u16];
    let gadget_kind = [GADGET_HAS_IMAGE, REPORTS_PRESS_AND_RELEASE, BOOLEAN_GADGET];
    // After the image: no second image, text, exclusions, special information or number; then the revision.
    let gadget = [&NULL[..], &bounds, &gadget_kind, &PRESENT, &[0; 9], &[0, 1]].concat();
    // No default tool or tool types before the position, and no drawer or window after it.
    let object = [
        &[MAGIC, 1],
        &gadget[..],
        &[TOOL << 8],
        &NULL,
        &NULL,
        &NO_POSITION,
        &NO_POSITION,
        &NULL,
        &NULL,
        &[0, STACK_BYTES],
    ];
    let image = [&bounds[..], &[PLANES], &PRESENT, &[((1 << PLANES) - 1) << 8], &NULL];
    let pixels = (0..PLANES).flat_map(|plane| {
        let bit = move |pixel: u8| {
            PENS.iter().position(|&pen| pen == pixel.into()).unwrap_or(0) as u16 >> plane & 1
        };
        let words = PICTURE.iter().flat_map(|row| row.as_bytes().chunks(16));
        words.map(move |pixels| pixels.iter().fold(0, |word, &pixel| word << 1 | bit(pixel)))
    });
    object.concat().into_iter().chain(image.concat()).chain(pixels).flat_map(u16::to_be_bytes).collect()
}
