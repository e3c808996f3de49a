//! A bootable 880 KB floppy in the Old File System, which every Kickstart reads.
//!
//! Blocks are 128 big-endian longs. The root block lies in the middle of the disk; it and each folder hold
//! a hash table of header blocks. A file's header lists its first 72 data blocks, and extension blocks the
//! rest. No date comes from a clock, so the image depends on nothing but its contents.

const BLOCKS: usize = 1760;
const LONGS: usize = 128;
const ROOT: usize = BLOCKS / 2;
const BITMAP: usize = ROOT + 1;
const BOOT_BLOCKS: usize = 2;
/// The blocks that files and folders can have.
pub const CAPACITY: usize = BLOCKS - BOOT_BLOCKS - 2;
pub const BYTES_PER_BLOCK: usize = 488;
pub const LONGEST_NAME: usize = 30;

/// The places of the longs in a block.
mod field {
    pub const TYPE: usize = 0;
    pub const KEY: usize = 1;
    /// The blocks in the table; in a data block, its number.
    pub const COUNT: usize = 2;
    /// Of the root's table, or of a data block's contents.
    pub const SIZE: usize = 3;
    pub const NEXT_DATA: usize = 4;
    pub const CHECKSUM: usize = 5;
    pub const TABLE: usize = 6;
    pub const BITMAP_IS_VALID: usize = 78;
    pub const BITMAP: usize = 79;
    pub const FILE_SIZE: usize = 81;
    /// Each date is three longs: days, minutes and ticks.
    pub const CHANGED: usize = 105;
    pub const NAME: usize = 108;
    pub const VOLUME_CHANGED: usize = 118;
    pub const VOLUME_CREATED: usize = 121;
    pub const HASH_CHAIN: usize = 124;
    pub const PARENT: usize = 125;
    pub const EXTENSION: usize = 126;
    pub const SUBTYPE: usize = 127;
}
const TABLE_SIZE: usize = 72;

const HEADER: u32 = 2;
const DATA: u32 = 8;
const LIST: u32 = 16;
const OF_ROOT: u32 = 1;
const OF_FOLDER: u32 = 2;
const OF_FILE: u32 = -3i32 as u32;

/// The day of every date: 1 January 1994. Many programs take day 0 for a damaged date.
const DAY: u32 = 5844;
const TICKS_PER_MINUTE: u32 = 50 * 60;
const MINUTES_PER_DAY: u32 = 24 * 60;

/// Hands the system the address at which dos.library starts.
#[rustfmt::skip]
const BOOT_CODE: [u8; 18] = [
    0x43, 0xFA, 0x00, 0x10, // lea     name(pc),a1
    0x4E, 0xAE, 0xFF, 0xA0, // jsr     FindResident(a6)
    0x20, 0x40,             // move.l  d0,a0
    0x20, 0x68, 0x00, 0x16, // move.l  rt_Init(a0),a0
    0x70, 0x00,             // moveq   #0,d0
    0x4E, 0x75,             // rts
];

pub type Folder = Vec<(Vec<u8>, Node)>;

pub enum Node {
    File(Vec<u8>),
    Folder(Folder),
}

pub fn blocks_for_file(length: usize) -> usize {
    let data = length.div_ceil(BYTES_PER_BLOCK);
    data + data.div_ceil(TABLE_SIZE).max(1)
}

pub fn blocks_for(folder: &Folder) -> usize {
    let blocks = |node: &Node| match node {
        Node::File(bytes) => blocks_for_file(bytes.len()),
        Node::Folder(inner) => 1 + blocks_for(inner),
    };
    folder.iter().map(|(_, node)| blocks(node)).sum()
}

struct Disk {
    blocks: Vec<[u32; LONGS]>,
    used: usize,
}

fn put_bytes(longs: &mut [u32], bytes: &[u8]) {
    for (index, &byte) in bytes.iter().enumerate() {
        longs[index / 4] |= u32::from(byte) << (24 - 8 * (index % 4));
    }
}

/// The nth block to be used: from the root to the end, and then from the start.
fn place(nth: usize) -> usize {
    (ROOT - BOOT_BLOCKS + nth) % (BLOCKS - BOOT_BLOCKS) + BOOT_BLOCKS
}

impl Disk {
    fn allocate(&mut self, fields: &[(usize, u32)]) -> usize {
        let block = place(self.used);
        self.used += 1;
        fields.iter().for_each(|&(field, value)| self.blocks[block][field] = value);
        block
    }

    fn header(&mut self, kind: u32, subtype: u32, parent: usize) -> usize {
        let key = place(self.used) as u32;
        self.allocate(&[
            (field::TYPE, kind),
            (field::KEY, key),
            (field::PARENT, parent as u32),
            (field::SUBTYPE, subtype),
        ])
    }

    fn set_name(&mut self, block: usize, name: &[u8]) {
        put_bytes(&mut self.blocks[block][field::NAME..], &[&[name.len() as u8], name].concat());
    }

    /// Enters a header in its folder. The Fast File System keeps each chain in the order of its blocks.
    fn link(&mut self, folder: usize, name: &[u8], header: usize) {
        let letters = name.iter().map(|byte| usize::from(byte.to_ascii_uppercase()));
        let hash = letters.fold(name.len(), |hash, letter| (hash * 13 + letter) & 0x7FF);
        let (mut block, mut slot) = (folder, field::TABLE + hash % TABLE_SIZE);
        while (1..header).contains(&(self.blocks[block][slot] as usize)) {
            (block, slot) = (self.blocks[block][slot] as usize, field::HASH_CHAIN);
        }
        self.blocks[header][field::HASH_CHAIN] =
            std::mem::replace(&mut self.blocks[block][slot], header as u32);
    }

    /// AmigaDOS takes two disks of one name and creation date for the same volume, and would go on
    /// using what it remembers of an older build. So the time of day is a digest of the contents.
    fn date_volume(&mut self) {
        let longs = self.blocks.iter().flatten();
        let digest =
            longs.fold(0u32, |digest, &long| (digest.rotate_left(5) ^ long).wrapping_mul(0x9E37_79B9));
        let root = &mut self.blocks[ROOT];
        let date = [DAY, digest / TICKS_PER_MINUTE % MINUTES_PER_DAY, digest % TICKS_PER_MINUTE];
        for field in [field::CHANGED, field::VOLUME_CHANGED, field::VOLUME_CREATED] {
            root[field..][..date.len()].copy_from_slice(&date);
        }
    }

    fn fill_folder(&mut self, parent: usize, folder: &Folder) {
        for (name, node) in folder {
            let header =
                self.header(HEADER, if let Node::File(_) = node { OF_FILE } else { OF_FOLDER }, parent);
            self.set_name(header, name);
            self.blocks[header][field::CHANGED] = DAY;
            self.link(parent, name, header);
            match node {
                Node::File(bytes) => self.fill_file(header, bytes),
                Node::Folder(inner) => self.fill_folder(header, inner),
            }
        }
    }

    fn fill_file(&mut self, header: usize, bytes: &[u8]) {
        self.blocks[header][field::FILE_SIZE] = bytes.len() as u32;
        let (mut list, mut previous) = (header, header);
        for (index, contents) in bytes.chunks(BYTES_PER_BLOCK).enumerate() {
            if index > 0 && index % TABLE_SIZE == 0 {
                let extension = self.header(LIST, OF_FILE, header);
                self.blocks[std::mem::replace(&mut list, extension)][field::EXTENSION] = extension as u32;
            }
            let data = self.allocate(&[
                (field::TYPE, DATA),
                (field::KEY, header as u32),
                (field::COUNT, index as u32 + 1),
                (field::SIZE, contents.len() as u32),
            ]);
            put_bytes(&mut self.blocks[data][field::TABLE..], contents);
            self.blocks[std::mem::replace(&mut previous, data)][field::NEXT_DATA] = data as u32;
            self.blocks[list][field::TABLE + TABLE_SIZE - 1 - index % TABLE_SIZE] = data as u32;
            self.blocks[list][field::COUNT] += 1;
        }
    }

    /// A set bit stands for a free block.
    fn fill_bitmap(&mut self) {
        for bit in (self.used..BLOCKS - BOOT_BLOCKS).map(|nth| place(nth) - BOOT_BLOCKS) {
            self.blocks[BITMAP][1 + bit / 32] |= 1 << (bit % 32);
        }
    }

    fn fill_boot_block(&mut self) {
        let boot = &mut self.blocks[0];
        put_bytes(
            boot,
            &[&b"DOS\0\0\0\0\0"[..], &(ROOT as u32).to_be_bytes(), &BOOT_CODE, b"dos.library"].concat(),
        );
        boot[1] = !boot.iter().fold(0u32, |sum, &long| {
            let (sum, carry) = sum.overflowing_add(long);
            sum + u32::from(carry)
        });
    }
}

/// The contents must fit in [`CAPACITY`], and their names in [`LONGEST_NAME`].
pub fn image(volume: &[u8], contents: &Folder) -> Vec<u8> {
    let mut disk = Disk { blocks: vec![[0; LONGS]; BLOCKS], used: 0 };
    disk.allocate(&[
        (field::TYPE, HEADER),
        (field::SIZE, TABLE_SIZE as u32),
        (field::BITMAP_IS_VALID, u32::MAX),
        (field::BITMAP, BITMAP as u32),
        (field::SUBTYPE, OF_ROOT),
    ]);
    disk.allocate(&[]);
    disk.set_name(ROOT, volume);
    disk.fill_folder(ROOT, contents);
    disk.fill_bitmap();
    disk.date_volume();
    for number in (0..disk.used).map(place) {
        let block = &mut disk.blocks[number];
        let checksum = block.iter().fold(0u32, |sum, &long| sum.wrapping_sub(long));
        block[if number == BITMAP { 0 } else { field::CHECKSUM }] = checksum;
    }
    disk.fill_boot_block();
    disk.blocks.iter().flatten().flat_map(|long| long.to_be_bytes()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn long(image: &[u8], block: usize, field: usize) -> usize {
        u32::from_be_bytes(*image[4 * (block * LONGS + field)..].first_chunk().unwrap()) as usize
    }

    #[test]
    fn a_hash_chain_is_in_the_order_of_its_blocks() {
        // These names share a slot, and the large file makes the last header wrap round to a low block.
        let files = [("file_1a", 0), ("file_24", 450_000), ("file_5u", 0)];
        let image =
            image(b"Disk", &files.map(|(name, size)| (name.into(), Node::File(vec![0; size]))).into());
        let first = (0..TABLE_SIZE).map(|slot| long(&image, ROOT, field::TABLE + slot)).max();
        let next = |&block: &usize| Some(long(&image, block, field::HASH_CHAIN)).filter(|&next| next != 0);
        assert_eq!(Vec::from_iter(std::iter::successors(first, next)), [61, 882, 883]);
    }

    #[test]
    fn disks_with_different_contents_are_different_volumes() {
        let [one, two] = [b"1", b"2"].map(|text| {
            let image = image(b"Disk", &vec![(b"a".into(), Node::File(text.into()))]);
            assert_eq!(long(&image, BITMAP + 1, field::CHANGED), 5844);
            [0, 1, 2].map(|part| long(&image, ROOT, field::VOLUME_CREATED + part))
        });
        assert!(one != two && one[0] == 5844 && one[1] < 24 * 60 && one[2] < 3000);
    }
}
