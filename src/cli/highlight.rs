//! Colours for code that is being typed, and so need not parse.

use crate::lang::{KEYWORDS, is_name_part, manual};

const COMMENT: u8 = 90;
const STRING: u8 = 32;
const NUMBER: u8 = 33;
const KEYWORD: u8 = 35;
const FUNCTION: u8 = 36;

pub fn highlight(code: &str) -> String {
    let (mut coloured, mut rest) = (String::new(), code);
    while let Some(first) = rest.chars().next() {
        let until = |is_end: &dyn Fn(char) -> bool| rest.find(is_end).unwrap_or(rest.len());
        let (length, colour) = match first {
            '#' => (until(&|character| character == '\n'), Some(COMMENT)),
            '"' => (string_length(rest), Some(STRING)),
            '0'..='9' => {
                (until(&|character| !character.is_ascii_digit() && character != '.'), Some(NUMBER))
            }
            _ if is_name_part(first) => {
                let length = until(&|character| !is_name_part(character));
                (length, word_colour(&rest[..length]))
            }
            _ => (first.len_utf8(), None),
        };
        let token;
        (token, rest) = rest.split_at(length);
        match colour {
            Some(colour) => coloured += &format!("\x1b[{colour}m{token}\x1b[0m"),
            None => coloured += token,
        }
    }
    coloured
}

fn word_colour(word: &str) -> Option<u8> {
    if KEYWORDS.contains(&word) {
        return Some(KEYWORD);
    }
    manual::entries().iter().any(|entry| entry.name() == word).then_some(FUNCTION)
}

fn string_length(text: &str) -> usize {
    let mut escaped = true;
    let end = text.find(|character| {
        let closes = character == '"' && !escaped;
        escaped = character == '\\' && !escaped;
        closes
    });
    end.map_or(text.len(), |quote| quote + 1)
}

#[test]
fn tokens_get_their_colours_and_the_text_stays() {
    let plain = |code| highlight(code).replace('\x1b', "");
    assert_eq!(plain("let π2 = 1.5 # é"), "[35mlet[0m π2 = [33m1.5[0m [90m# é[0m");
    assert_eq!(plain(r##"len("#\"é") ≤ "a\"##), r##"[36mlen[0m([32m"#\"é"[0m) ≤ [32m"a\[0m"##);
}
