//! Warns of definitions whose stack effect is not what their author meant.
//!
//! The effects are those that the optimiser infers, here for every definition of the user's. A false
//! alarm costs more than a missed one, so whatever is uncertain is passed over: a word whose effect
//! depends on its data, and a comment that [`comment`] cannot count.

mod comment;

use comment::{Comment, Picture};

use crate::flow::{Effect, Imbalance, Program, Routine};
use crate::image::{Image, Op, Piece, Primitive, Word, header};
use crate::plan::{Broken, Plan};
use crate::source::{Diagnostic, Sources, to_unicode};

/// A loop may be meant to push or take a list, if there are this many cells for it.
const SHORTEST_LIST: u32 = 3;

pub fn stack_warnings(image: &Image, sources: &Sources) -> Result<Vec<Diagnostic>, Broken> {
    let words: Vec<_> = image.dictionary.words().filter(|word| is_checked(word, image, sources)).collect();
    let (entries, plan) = (words.iter().map(|word| word.xt).collect::<Vec<_>>(), Plan::default());
    let mut program = Program::of_words(image, sources, &entries, &plan);
    program.analyse(&plan)?;
    let warning =
        |word: &&Word| check(word, program.routine(program.routine_at(word.xt)?), &program, sources);
    Ok(words.iter().filter_map(warning).collect())
}

/// The comment of an immediate word is as likely to describe the code that it lays.
fn is_checked(word: &Word, image: &Image, sources: &Sources) -> bool {
    let is_immediate = image.bytes(word.name_field, 1).is_ok_and(|count| count[0] & header::IMMEDIATE != 0);
    // The code of a constant, or of any other word that a defining word lays, starts before its name.
    let is_written_out = |piece: &Piece| {
        piece.span.file == word.span.file && piece.span.start >= word.span.end && piece.op != Op::Machine
    };
    sources.is_user_text(word.span) && !is_immediate && image.piece_at(word.xt).is_some_and(is_written_out)
}

/// Whether the piece drops the selector of a CASE with no default, whose author has listed every value.
fn is_empty_default(piece: u32, image: &Image, sources: &Sources) -> bool {
    let drop = image.piece_at(piece).filter(|piece| piece.op == Op::Primitive(Primitive::Drop));
    let text = drop.and_then(|Piece { span, .. }| {
        sources.get(span.file)?.text.get(span.start as usize..span.end as usize)
    });
    text.is_some_and(|text| text.eq_ignore_ascii_case(b"ENDCASE") || text.eq_ignore_ascii_case(b"SELECT"))
}

fn cells(count: u32) -> String {
    format!("{count} cell{}", if count == 1 { "" } else { "s" })
}

fn check(word: &Word, routine: &Routine, program: &Program, sources: &Sources) -> Option<Diagnostic> {
    let (name, comment) = (to_unicode(&word.name), Comment::after(word.span, sources));
    if let Effect::Fixed { inputs, outputs } = routine.effect {
        let comment = comment.filter(|comment| comment.picture.contradicts(inputs, outputs))?;
        let (takes, leaves) = (cells(inputs), cells(outputs));
        let message =
            format!("`{name}` takes {takes} and leaves {leaves}, which its stack comment contradicts");
        return Some(Diagnostic::warning(message).at(comment.span));
    }
    let Imbalance { piece, depths, is_loop } =
        program.imbalance(routine, |piece| is_empty_default(piece, program.image, sources))?;
    let is_meant = match comment.as_ref().map(|comment| &comment.picture) {
        Some(Picture::Counted { inputs, outputs }) if is_loop => match depths[1] > depths[0] {
            true => *outputs.end() >= SHORTEST_LIST,
            false => inputs.end().saturating_add_signed(depths[0]) >= SHORTEST_LIST,
        },
        Some(picture) => *picture == Picture::Loose,
        None => is_loop,
    };
    if is_meant {
        return None;
    }
    let difference = depths[0].abs_diff(depths[1]);
    let span = program.image.piece_covering(piece).map_or(word.span, |piece| piece.span);
    let message = match is_loop {
        true => format!("each pass of this loop in `{name}` changes the depth by {}", cells(difference)),
        false => format!("the branches of `{name}` leave depths that differ by {}", cells(difference)),
    };
    let mut warning = Diagnostic::warning(message).at(span);
    warning.labels.extend(comment.map(|comment| (comment.span, "this promises a fixed effect".into())));
    Some(warning.with_note("if that is meant, show it in a stack comment with `|` or `...`"))
}
