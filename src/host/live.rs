//! Runs the program's definitions as optimised 68000 code while it loads.
//!
//! The host knows nothing of the optimiser: a [`Translator`] makes the code. Whenever execution enters one
//! of the program's definitions, it is diverted to that code, which follows the classic convention and comes
//! back to the host interpreter by calling dictionary addresses. The image watches the pieces that the code
//! was made from; when FORGET, DOES> or a patch changes one, all code is made anew. Its space is never
//! reused, because it may still be running.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::fail;
use super::{Host, Outcome};
use crate::image::{Cell, Image, Op, Piece, Primitive, map};
use crate::source::{Diagnostic, Span};

/// A laid branch has 16 bits, counted from somewhere in its piece.
const SURE_BRANCH_REACH: u32 = 0x7F00;

/// Compiles the code at the first address to run at the second.
pub type Translator = Box<dyn Fn(&Image, u32, u32) -> Result<Translation, Diagnostic> + Send>;

#[derive(Default)]
pub struct Translation {
    /// `None` if the definition stays classic.
    pub code: Option<LiveCode>,
    /// Where the pieces are that the result depends on.
    pub pieces: Vec<u32>,
    /// Whether the definition uses its caller's return stack or loop.
    pub needs_classic_caller: bool,
    pub dumps: String,
}

pub struct LiveCode {
    pub bytes: Vec<u8>,
    /// The bytes of the first routine, which takes the stack from the host and may hold the whole word.
    pub entry_length: u32,
    /// Where it holds addresses.
    pub addresses: Vec<u32>,
    /// Each instruction's address, with its piece and the inlined calls around that.
    pub origins: Vec<(u32, Vec<u32>)>,
}

/// How many of the program's definitions have been entered from the host interpreter, by how they ran.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LiveCounts {
    pub optimised: usize,
    pub classic: usize,
}

#[derive(Clone, Copy)]
enum Way {
    Optimised(u32),
    Classic { needs_classic_caller: bool },
}

pub struct Live {
    translator: Translator,
    ways: FxHashMap<u32, Way>,
    free: u32,
    origins: BTreeMap<u32, Vec<u32>>,
    counted: FxHashSet<(u32, Span)>,
    counts: LiveCounts,
    dumps: String,
}

fn is_translatable(first: &Piece) -> bool {
    !matches!(first.op, Op::Child { .. } | Op::Host(_) | Op::Machine)
}

impl Host {
    /// From now on, runs each definition as the code that `translator` makes of it.
    pub fn run_live(&mut self, translator: Translator) {
        self.live = Some(Box::new(Live {
            translator,
            ways: FxHashMap::default(),
            free: map::LIVE_CODE.start,
            origins: BTreeMap::new(),
            counted: FxHashSet::default(),
            counts: LiveCounts::default(),
            dumps: String::new(),
        }));
    }

    pub fn live_counts(&self) -> Option<LiveCounts> {
        self.live.as_ref().map(|live| live.counts)
    }

    pub fn take_live_dumps(&mut self) -> String {
        self.live.as_mut().map(|live| std::mem::take(&mut live.dumps)).unwrap_or_default()
    }

    /// What the optimiser makes of the definition at `xt`, for the address 0. It is not installed.
    pub(super) fn optimised_code(&self, xt: u32) -> Outcome<Option<LiveCode>> {
        let is_definition = self.image.piece_at(xt).is_some_and(is_translatable);
        match self.live.as_ref().filter(|_| is_definition) {
            Some(live) => Ok((live.translator)(&self.image, xt, 0)?.code),
            None => Ok(None),
        }
    }

    /// The pieces that were running if execution has got as far as `next`, innermost first.
    pub(super) fn pieces_before(&self, next: u32) -> Vec<u32> {
        match self.live.as_ref().filter(|_| map::LIVE_CODE.contains(&next)) {
            Some(live) => {
                live.origins.range(..next).next_back().map(|found| found.1.clone()).unwrap_or_default()
            }
            None => vec![next.wrapping_sub(2)],
        }
    }

    /// Whether a piece of a definition that stays classic runs as the code that was laid for it. The laid
    /// code of the others is only a stand-in, or lacks what the host must know.
    #[inline]
    pub(super) fn is_for_emulator(&self, piece: &Piece) -> bool {
        use Primitive::{Execute, Loading, SetReturnPointer, Terminate};
        self.live.is_some()
            && piece.at >= map::USER
            && match piece.op {
                Op::Literal(_) | Op::Call(_) | Op::Exit | Op::Frame(_) => true,
                Op::Primitive(primitive) => {
                    !matches!(primitive, Execute | Loading | SetReturnPointer | Terminate)
                }
                Op::Branch(_, Some(target)) => target.abs_diff(piece.at) < SURE_BRANCH_REACH,
                _ => false,
            }
    }

    /// Called when execution has just entered a routine.
    #[inline]
    pub(super) fn divert(&mut self) -> Outcome {
        if self.live.is_some() && (map::USER..self.image.dictionary.end).contains(&self.registers.pc) {
            self.registers.pc = self.live_entry(self.registers.pc)?;
        }
        Ok(())
    }

    /// Called when the emulator hands back, which may be a call or a return.
    pub(super) fn divert_from_machine_code(&mut self) -> Outcome {
        let xt = self.registers.pc;
        if self.live.is_none() || !self.image.dictionary.is_entry(xt) {
            return Ok(());
        }
        self.divert()?;
        let way = self.live.as_ref().and_then(|live| live.ways.get(&xt));
        if matches!(way, Some(Way::Classic { needs_classic_caller: true }))
            && map::LIVE_CODE.contains(&self.image.cell(self.registers.rp)?.unsigned())
        {
            let name = self.image.dictionary.name_at(xt);
            return fail(format!(
                "`{name}` uses its caller's return stack or loop, but its caller was optimised before the token was known; use `--on host`"
            ));
        }
        Ok(())
    }

    /// Where to go to run the code at `xt`.
    pub(super) fn live_entry(&mut self, xt: u32) -> Outcome<u32> {
        let (Some(live), Some(&first)) = (&mut self.live, self.image.piece_at(xt)) else { return Ok(xt) };
        if !is_translatable(&first) {
            return Ok(xt);
        }
        if self.image.take_watched_change() {
            live.ways.clear();
        }
        let way = match live.ways.get(&xt) {
            Some(&way) => way,
            None => {
                let way = live.translate(&mut self.image, xt)?;
                if self.sources.is_user_text(first.span) && live.counted.insert((xt, first.span)) {
                    match way {
                        Way::Optimised(_) => live.counts.optimised += 1,
                        Way::Classic { .. } => live.counts.classic += 1,
                    }
                }
                way
            }
        };
        Ok(if let Way::Optimised(entry) = way { entry } else { xt })
    }
}

impl Live {
    fn translate(&mut self, image: &mut Image, xt: u32) -> Outcome<Way> {
        let at = self.free;
        let Translation { code, pieces, needs_classic_caller, dumps } = (self.translator)(image, xt, at)?;
        self.dumps += &dumps;
        pieces.into_iter().chain([xt]).for_each(|piece| image.watch(piece));
        let mut way = Way::Classic { needs_classic_caller };
        if let Some(LiveCode { bytes, addresses, origins, .. }) = code {
            if bytes.len() > (at..map::LIVE_CODE.end).len() {
                return fail(format!("the optimised code has filled its {} MB", map::LIVE_CODE.len() >> 20));
            }
            image.write_bytes(at, &bytes)?;
            for field in addresses {
                image.set_slot(field, Cell::address(image.cell(field)?.unsigned()))?;
            }
            self.origins.extend(origins);
            self.free += bytes.len() as u32;
            way = Way::Optimised(at);
        }
        self.ways.insert(xt, way);
        Ok(way)
    }
}
