//! The pass before the grammar: matches brackets and quotes, and blanks what does not count.

use std::sync::Arc;

use crate::lang::limits::NESTING;
use crate::lang::problem::{Cause, Outcome, Problem};
use crate::lang::source::{Source, Span};

/// The text with spaces for comments, for unusual blanks, and for line ends inside `( )` and `[ ]`.
/// Every byte keeps its offset.
pub fn flatten(source: &Arc<Source>) -> Outcome<String> {
    let text = &source.text;
    let here = |problem: Problem, offset| problem.at(source, Span::new(offset, offset + 1));
    let mut flat = String::with_capacity(text.len());
    let mut open: Vec<(char, usize)> = Vec::new();
    while let Some(character) = text[flat.len()..].chars().next() {
        let (offset, rest) = (flat.len(), &text[flat.len()..]);
        match character {
            '#' => blank(&mut flat, rest.find('\n').unwrap_or(rest.len())),
            '"' | '“' => match quoted_length(rest, character) {
                Some(length) => flat.push_str(&rest[..length]),
                None => {
                    let problem = Problem::new("this string is not closed")
                        .help("end it with \" on the same line");
                    return Err(
                        problem.at(source, Span::new(offset, offset + character.len_utf8()))
                    );
                }
            },
            '\n' if matches!(open.last(), None | Some(('{', _))) => flat.push('\n'),
            '(' | '[' | '{' => {
                open.push((character, offset));
                NESTING.admit(open.len() as f64).map_err(|problem| here(problem, offset))?;
                flat.push(character);
            }
            ')' | ']' | '}' => match open.pop() {
                Some((opener, _)) if closer(opener) == character => flat.push(character),
                Some((opener, start)) => {
                    let (line, column) = source.position(start);
                    let problem = Problem::new(format!(
                        "expected `{}` before this `{character}`",
                        closer(opener)
                    ))
                    .help(format!(
                        "the `{opener}` at line {}, column {} is still open",
                        line + 1,
                        column + 1
                    ));
                    return Err(here(problem, offset));
                }
                None => {
                    return Err(here(
                        Problem::new(format!("this `{character}` closes nothing")),
                        offset,
                    ));
                }
            },
            // Refused before the grammar, because the `[` of such a code would open a bracket.
            '\u{1b}' => {
                let problem =
                    Problem::new("this is a terminal's colour code, not part of a script")
                        .help("copy the script again as plain text");
                return Err(here(problem, offset));
            }
            _ if is_blank(character) => blank(&mut flat, character.len_utf8()),
            _ => flat.push(character),
        }
    }
    match open.pop() {
        None => Ok(flat),
        Some((opener, offset)) => {
            let message = format!("this `{opener}` is never closed: expected `{}`", closer(opener));
            Err(here(Problem::new(message).because(Cause::Unfinished), offset))
        }
    }
}

fn blank(flat: &mut String, bytes: usize) {
    flat.extend(std::iter::repeat_n(' ', bytes));
}

/// Spaces of every width, and the invisible marks that come along with pasted text.
fn is_blank(character: char) -> bool {
    character.is_whitespace()
        || matches!(
            character,
            '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{2061}' | '\u{feff}'
        )
}

fn closer(opener: char) -> char {
    match opener {
        '(' => ')',
        '[' => ']',
        '{' => '}',
        '“' => '”',
        _ => opener,
    }
}

/// The length of the string that opens `text`, quotes included, if it closes on its line.
fn quoted_length(text: &str, quote: char) -> Option<usize> {
    let mut characters =
        text.char_indices().skip(1).take_while(|&(_, character)| character != '\n');
    while let Some((offset, character)) = characters.next() {
        if character == '\\' {
            characters.next();
        } else if character == closer(quote) {
            return Some(offset + character.len_utf8());
        }
    }
    None
}
