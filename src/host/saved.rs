//! Programs that keep a dictionary: SAVE-FORTH and KEEP-VOCABULARY.
//!
//! Such a program has JForth's own headers. Before it is linked, the names of the chosen vocabularies
//! are chained afresh and every other link is cut, so the linker keeps what FIND can reach just by
//! following addresses. Kernel words cannot run on the Amiga, so each gives way to its *twin*: the Forth
//! word in std-words/resident/amiga-*.f that has the same name after `TWIN:`.

use rustc_hash::FxHashMap;

use super::{Dialect, Host, Outcome, Variable};
use crate::image::{CHILD_CODE_BYTES, Cell, Kept, Op, Primitive, Visibility, Word, classic, header, map};

const TWIN_PREFIX: &[u8] = b"TWIN:";
const TWIN_FILES: &str = "amiga-compiler amiga-input amiga-interpreter";
/// The resident files that FORTH has on the Amiga, besides those that the program has used.
const STANDARD_FILES: &str = "ansi arithmetic conditional control defining dictionary digits errors \
    exceptions files forget heap input keyboard memory printing stack standard standard-compiling strings user \
    vocabularies";
/// The resident files whose words can only ever work in the cross compiler.
const HOST_FILES: &str = "assembler c calls clone disassembler embedding modules saving";

impl Host {
    /// `( vocabulary -- )`
    pub(super) fn keep_vocabulary(&mut self) -> Outcome {
        let vocabulary = self.pop_unsigned()?;
        self.choose(vocabulary)
    }

    fn choose(&mut self, vocabulary: u32) -> Outcome {
        self.load_resident_files(TWIN_FILES)?;
        if vocabulary == self.forth_vocabulary() {
            self.load_resident_files(STANDARD_FILES)?;
        }
        self.image.dictionary.chosen.insert(vocabulary);
        Ok(())
    }

    /// `( xt $file -- )` Like `(SAVE-IMAGE)`, with every vocabulary of the program kept.
    pub(super) fn save_system(&mut self) -> Outcome {
        let before = self.image.dictionary.chosen.clone();
        self.choose(self.forth_vocabulary())?;
        let own = self.image.dictionary.words().filter(|word| word.is_users());
        let vocabularies: Vec<_> = own.map(|word| word.vocabulary).collect();
        self.image.dictionary.chosen.extend(vocabularies);
        let saved = self.save_image();
        self.image.dictionary.chosen = before;
        saved
    }

    /// Makes the dictionary that the executable searches, if it has one. The host cannot search its
    /// chains afterwards.
    pub(super) fn prepare_dictionary(&mut self) -> Outcome {
        if self.image.dictionary.chosen.is_empty() {
            return Ok(());
        }
        self.call_system_word("(PREPARE-DICTIONARY)")?;
        let has_forth = self.image.dictionary.chosen.contains(&self.forth_vocabulary());
        let mut kept = Kept { twins: self.twins(), copied: FxHashMap::default() };
        let needs_host = self.system_word("NEEDS-HOST")?;
        let root = self.system_word("ROOT")? + CHILD_CODE_BYTES + 4;
        let mut findable = Vec::new();
        for word in self.image.dictionary.words().cloned().collect::<Vec<_>>() {
            let is_kernel = self.image.piece_at(word.xt).is_some_and(|piece| matches!(piece.op, Op::Host(_)));
            let lacks_twin = is_kernel && !kept.twins.contains_key(&word.xt);
            // All of FORTH is too much to refuse for one word that the prompt may never meet.
            if lacks_twin && has_forth {
                kept.twins.insert(word.xt, needs_host);
            }
            let can_be_compiled = self.settle_size_cell(&word, &mut kept)?;
            let is_chosen = self.image.dictionary.chosen.contains(&word.vocabulary)
                || has_forth && word.vocabulary == root;
            self.image.set_slot(word.name_field - 4, Cell::number(0))?;
            self.image.set_slot(word.vocabulary, Cell::number(0))?;
            if is_chosen && can_be_compiled && !lacks_twin && self.is_for_amiga(&word) {
                findable.push(word);
            }
        }
        self.chain(findable)?;
        self.image.dictionary.kept = Some(kept);
        Ok(())
    }

    fn twins(&self) -> FxHashMap<u32, u32> {
        let dictionary = &self.image.dictionary;
        let resident = |word: &&Word| map::SYSTEM.contains(&word.xt);
        let pairs = dictionary.words().filter(resident).filter_map(|twin| {
            let original = dictionary.named(twin.name.strip_prefix(TWIN_PREFIX)?).filter(resident).last()?;
            Some((original.xt, twin.xt))
        });
        pairs.collect()
    }

    fn is_for_amiga(&self, word: &Word) -> bool {
        let file = self.sources.get(word.span.file).map_or("", |file| &file.name);
        let is_host_only = map::SYSTEM.contains(&word.xt)
            && HOST_FILES.split_ascii_whitespace().any(|stem| file.ends_with(&format!("resident/{stem}.f")));
        word.visibility != Visibility::Private && self.flags(word) & header::SMUDGED == 0 && !is_host_only
    }

    /// Decides whether the Amiga copies a word's classic code or calls its optimised code, and says so in
    /// its size cell. False if it must be copied and cannot be.
    fn settle_size_cell(&mut self, word: &Word, kept: &mut Kept) -> Outcome<bool> {
        let size = self.image.cell(word.xt - 4)?.unsigned();
        let (mut bits, mut is_usable) = (header::CALLED, true);
        if let Some(length) = self.copied_length(word.xt, size) {
            let ops: Vec<_> = self.pieces_in(word.xt, length).map(|piece| piece.op).collect();
            // These are laid as calls that only the host understands.
            let needs_host = ops.iter().any(|op| match *op {
                Op::Text { .. } => true,
                Op::Primitive(primitive) => {
                    classic::is_called(primitive) && self.image.dictionary.primitives[&primitive] == word.xt
                }
                _ => false,
            });
            let needs_caller = ops.iter().any(|op| {
                use Primitive::{Do, FromReturn, SetReturnPointer, ToReturn, Unloop};
                matches!(
                    op,
                    Op::Primitive(ToReturn | FromReturn | Do | Unloop | SetReturnPointer)
                        | Op::Branch(_, None)
                )
            });
            if needs_host {
                is_usable = !needs_caller;
            } else {
                kept.copied.insert(word.xt, length);
                let is_refused = needs_caller && word.is_builtin;
                bits = header::INLINE | if is_refused { header::COMPILE_ONLY } else { 0 };
            }
        }
        let settled = size & !(header::INLINE | header::CALLED) | bits;
        self.image.set_slot(word.xt - 4, Cell::number(settled as i32))?;
        Ok(is_usable)
    }

    /// Links the names in the order in which the host prefers them.
    fn chain(&mut self, mut words: Vec<Word>) -> Outcome {
        let modern_names = self.system_word("MODERN-NAMES")? + CHILD_CODE_BYTES;
        let is_modern = |word: &Word| word.visibility == Visibility::Modern;
        words.sort_by_key(|word| (word.is_users(), is_modern(word), word.xt));
        for word in &words {
            let is_last_resort = is_modern(word) && self.settings.dialect == Dialect::JForth;
            let head = if is_last_resort { modern_names } else { word.vocabulary };
            self.image.set_slot(word.name_field - 4, self.image.cell(head)?)?;
            self.image.set_slot(head, Cell::address(word.name_field))?;
        }
        self.set_cell(Variable::Last, self.image.cell(self.get(Variable::Current))?)
    }
}
