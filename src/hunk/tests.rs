//! The writer and the parser against each other, against the documented layout, and against damage.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::*;

fn file(longs: &[u32]) -> Vec<u8> {
    longs.iter().flat_map(|long| long.to_be_bytes()).collect()
}

fn code(length: u32, relocations: &[(u32, usize)]) -> Hunk {
    let relocations = relocations.iter();
    Hunk {
        size: length,
        bytes: vec![0; length as usize],
        relocations: relocations.map(|&(offset, target)| Relocation { offset, target }).collect(),
        ..Hunk::default()
    }
}

fn write(hunk: Hunk) -> Result<Vec<u8>, HunkError> {
    Executable { hunks: vec![hunk] }.write()
}

prop_compose! {
    fn hunks(count: usize)(
        kind in select(&[HunkKind::Code, HunkKind::Data, HunkKind::Bss][..]),
        memory in select(&[MemoryKind::Any, MemoryKind::Chip, MemoryKind::Fast][..]),
        cells in vec((any::<u32>(), proptest::option::of(0..count)), 0..12),
        spare in 0..100u32,
        symbols in vec((vec(1..=255u8, 1..12), any::<u32>()), 0..3),
        lines in vec((vec(1..=255u8, 0..9), vec((0..9999u32, 0..9999u32), 0..3)), 0..3),
    ) -> Hunk {
        let cells = if kind == HunkKind::Bss { Vec::new() } else { cells };
        let mut relocations: Vec<_> = (0..).step_by(4).zip(&cells)
            .filter_map(|(offset, cell)| Some(Relocation { offset, target: cell.1? }))
            .collect();
        relocations.sort_by_key(|relocation| relocation.target);
        Hunk {
            kind,
            memory,
            size: (cells.len() as u32 + spare) * 4,
            bytes: cells.iter().flat_map(|cell| cell.0.to_be_bytes()).collect(),
            relocations,
            symbols: symbols.into_iter().map(|(name, offset)| Symbol { name, offset }).collect(),
            lines: lines.into_iter().map(|(file, entries)| LineTable { file, entries }).collect(),
        }
    }
}

fn executables() -> impl Strategy<Value = Executable> {
    (1..4usize).prop_flat_map(|count| vec(hunks(count), count)).prop_map(|hunks| Executable { hunks })
}

proptest! {
    #[test]
    fn parsing_undoes_writing(executable in executables()) {
        prop_assert_eq!(Executable::parse(&executable.write()?)?, executable);
    }

    #[test]
    fn a_truncated_file_is_refused(executable in executables(), cut: Index) {
        let bytes = executable.write()?;
        let length = 4 + cut.index(bytes.len() - 4);
        prop_assert_eq!(Executable::parse(&bytes[..length]), Err(HunkError::Truncated));
    }

    #[test]
    fn a_corrupt_file_is_refused_or_safe_to_load(
        executable in executables(),
        damage in vec(any::<(Index, u8)>(), 1..4),
    ) {
        let mut bytes = executable.write()?;
        for (place, byte) in damage {
            *place.get_mut(&mut bytes) = byte;
        }
        let hunks = Executable::parse(&bytes).unwrap_or_default().hunks;
        for hunk in &hunks {
            prop_assert!(hunk.bytes.len() <= hunk.size as usize);
            for relocation in &hunk.relocations {
                prop_assert!(relocation.offset + 4 <= hunk.size && relocation.target < hunks.len());
            }
        }
    }
}

#[test]
fn the_layout_is_the_documented_one() {
    let mut hunk = code(6, &[(2, 0)]);
    hunk.memory = MemoryKind::Chip;
    let header = [0x3F3, 0, 1, 0, 0, 0x4000_0002];
    let body = [0x3E9, 2, 0, 0, 0x3EC, 1, 0, 2, 0, 0x3F2];
    assert_eq!(write(hunk), Ok([file(&header), file(&body)].concat()));
}

#[test]
fn long_groups_are_split_and_long_names_cut() {
    let relocations: Vec<_> = (0..65_536).map(|cell| (cell * 4, 0)).collect();
    let mut hunk = code(65_536 * 4, &relocations);
    let name = vec![b'x'; 200];
    hunk.symbols.push(Symbol { name, offset: 0 });
    let bytes = write(hunk).unwrap();
    assert!(bytes[(8 + 65_536) * 4..].starts_with(&file(&[0x3EC, 65_535, 0])));
    let hunk = &Executable::parse(&bytes).unwrap().hunks[0];
    assert_eq!(hunk.relocations.len(), 65_536);
    assert_eq!(hunk.symbols[0].name.len(), 124);
}

#[test]
fn what_kickstart_cannot_load_is_refused() {
    let refusal = |hunk| write(hunk).unwrap_err().to_string();
    assert!(refusal(code(8, &[(1, 0)])).contains("odd offset 1"));
    assert!(refusal(code(8, &[(6, 0)])).contains("outside"));
    assert!(refusal(code(8, &[(0, 1)])).contains("does not exist"));
    let bss = |size| Hunk { kind: HunkKind::Bss, size, ..Hunk::default() };
    assert!(write(bss(MAX_BSS_SIZE)).is_ok());
    assert!(refusal(bss(MAX_BSS_SIZE + 1)).contains("Kickstart 1.3"));
}

#[test]
fn later_additions_are_read_and_overlays_refused() {
    let parts: [&[u32]; 6] = [
        &[0x3F3, 0, 1, 0, 0, 0xC000_0002, 0x1_0002],
        &[0x3E8, 1, 0x6100_0000],
        &[0x4000_03E9, 2, 0, 0],
        &[0x3F7, 0x0002_0000, 0x0000_0004, 0],
        &[0x3F1, 1, 7, 0x2000_0400, 1, 7],
        &[0x3F2],
    ];
    let mut expected = code(8, &[(0, 0), (4, 0)]);
    expected.memory = MemoryKind::Chip;
    let mut bytes = file(&parts.concat());
    assert_eq!(Executable::parse(&bytes).unwrap().hunks, [expected]);
    bytes.extend(file(&[0x3F5]));
    let overlays = HunkError::Unsupported("overlays");
    assert_eq!(Executable::parse(&bytes), Err(overlays));
}

#[test]
fn a_file_that_would_overrun_the_loaders_memory_is_refused() {
    let parse = |longs: &[u32]| Executable::parse(&file(longs));
    let miscounted = parse(&[0x3F3, 0, 1, 0, 1, 1, 1, 0x3EB, 1, 0x3F2, 0x3EB, 1, 0x3F2]);
    assert_eq!(miscounted, Err(HunkError::Miscounted { announced: 1, last: 1 }));
    let long_bss = parse(&[0x3F3, 0, 1, 0, 0, 1, 0x3EB, 2, 0x3F2]);
    assert_eq!(long_bss, Err(HunkError::Overfull { hunk: 0, length: 8, room: 4 }));
}

#[test]
fn an_endless_name_is_cut() {
    let start = [0x3F3, 0, 1, 0, 0, 1, 0x3EB, 1, 0x3F0, 5000];
    let bytes = [file(&start), vec![b'x'; 20_000], file(&[0, 0, 0x3F2])].concat();
    assert_eq!(Executable::parse(&bytes).unwrap().hunks[0].symbols[0].name.len(), 1024);
}
