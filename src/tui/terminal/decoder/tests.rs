//! What real terminals send, and any well-formed sequence, split in any way.

use crossterm::event::{KeyEvent, MouseButton, MouseEvent, MouseEventKind};
use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

const ALT: KeyModifiers = KeyModifiers::ALT;
const CONTROL: KeyModifiers = KeyModifiers::CONTROL;

fn modified_key_event(modifiers: KeyModifiers, code: KeyCode) -> TerminalEvent {
    TerminalEvent::Input(Event::Key(KeyEvent::new(code, modifiers)))
}

fn key_event(code: KeyCode) -> TerminalEvent {
    modified_key_event(KeyModifiers::NONE, code)
}

fn char_event(character: char) -> TerminalEvent {
    key_event(KeyCode::Char(character))
}

fn ctrl_c() -> TerminalEvent {
    modified_key_event(CONTROL, KeyCode::Char('c'))
}

fn decode_in_chunks(text: &str, chunk_size: usize) -> Vec<TerminalEvent> {
    let mut decoder = InputDecoder::default();
    text.as_bytes().chunks(chunk_size).flat_map(|chunk| decoder.feed(chunk)).collect()
}

#[track_caller]
fn assert_decodes_to(text: &str, expected: &[TerminalEvent]) {
    for size in 1..=text.len() {
        assert_eq!(decode_in_chunks(text, size), expected, "{text:?} in chunks of {size}");
    }
}

#[test]
fn keys_clicks_pastes_and_answers_are_read_however_they_are_split() {
    let kind = MouseEventKind::Drag(MouseButton::Left);
    let drag = || {
        let event = MouseEvent { kind, column: 6, row: 8, modifiers: KeyModifiers::NONE };
        TerminalEvent::Input(Event::Mouse(event))
    };
    assert_decodes_to(
        "lGé\r",
        &[char_event('l'), char_event('G'), char_event('é'), key_event(KeyCode::Enter)],
    );
    assert_decodes_to(
        "\x1bOA\x1b[1;5C",
        &[key_event(KeyCode::Up), modified_key_event(CONTROL, KeyCode::Right)],
    );
    assert_decodes_to("\x1b[<32;7;9M\x1b[<0;7;9m\x1b[M@')", &[drag(), drag()]);
    assert_decodes_to("\x1b[200~a\x1b[Cb\x1b[201~", &[paste_event(b"a\x1b[Cb")]);
    assert_decodes_to("\x1b\x1b[?62;22c", &[esc_event(), TerminalEvent::QueryAnswered]);
}

#[test]
fn alt_is_read_as_each_terminal_sends_it() {
    assert_decodes_to("\x1bb", &[modified_key_event(ALT, KeyCode::Char('b'))]);
    assert_decodes_to("\x1b\x7f", &[modified_key_event(ALT, KeyCode::Backspace)]);
    for option_left in ["\x1b[1;3D", "\x1b[1;9D", "\x1b\x1b[D", "\x1b\x1bOD"] {
        assert_decodes_to(option_left, &[modified_key_event(ALT, KeyCode::Left)]);
    }
}

#[test]
fn unknown_keys_and_stray_replies_are_ignored() {
    for stray in [
        "\x1b[[A",
        "\x1bOw",
        "\x1b[c",
        "\x1bOd",
        "\x1bO5C",
        "\x1b]11;rgb:0000/0000/0000\x07",
        "\x1b]52;c;cXE=\x1b\\",
        "\x1bP>|XTerm(379)\x1b\\",
        "\x1b_Gi=1;OK\x1b\\",
        "\x1b[>0;95;0c",
        "\x1b[?1;1;0R",
        "\x1b[=1u",
        "\x1b[108;1:3u",
        "\x1b(B",
    ] {
        assert_decodes_to(&format!("{stray}l"), &[char_event('l')]);
    }
}

#[test]
fn ctrl_c_is_read_in_any_encoding_and_within_anything_unfinished() {
    for start in ["", "\x1b[200~qq", "\x1b]11;q", "\x1bPq", "\x1b[1;", "\x1b[M ", "\x1b[[", "\x1b("]
    {
        for encoding in ["\x03", "\x1b[99;5u", "\x1b[27;5;99~"] {
            assert_decodes_to(&format!("{start}{encoding}"), &[ctrl_c()]);
        }
    }
}

#[test]
fn an_endless_paste_takes_bounded_memory() {
    let mut decoder = InputDecoder::default();
    decoder.feed(PASTE_START);
    for _ in 0..100 {
        assert_eq!(decoder.feed(&[b'q'; 4096]), []);
        assert!(decoder.pending.len() <= 2 * BYTES_KEPT_AT_EACH_END);
    }
    assert_eq!(decoder.feed(b"\x03"), [ctrl_c()]);
}

#[test]
fn an_esc_alone_is_one_key_whatever_follows_it() {
    let cases: [(&[&str], Vec<TerminalEvent>); 6] = [
        (&["[?1;2c"], vec![TerminalEvent::QueryAnswered]),
        (&["[", "C"], vec![key_event(KeyCode::Right)]),
        (&["\x1b[C"], vec![key_event(KeyCode::Right)]),
        (&["q"], vec![char_event('q')]),
        (&["["], vec![char_event('[')]),
        (&["]", "]"], vec![char_event(']'), char_event(']')]),
    ];
    for (chunks, expected) in cases {
        let mut decoder = InputDecoder::default();
        assert_eq!(decoder.feed(&[ESC]), []);
        assert_eq!(decoder.flush_on_timeout(), [esc_event()]);
        let mut events: Vec<_> =
            chunks.iter().flat_map(|chunk| decoder.feed(chunk.as_bytes())).collect();
        events.extend(decoder.flush_on_timeout());
        assert_eq!(events, expected, "{chunks:?}");
    }
}

/// Control sequences, single shifts, escape sequences with intermediates, and control strings.
fn any_sequence() -> impl Strategy<Value = String> {
    let matching = |pattern: &str| proptest::string::string_regex(pattern).unwrap();
    prop_oneof![
        // `CSI M` and `CSI [` are followed by more bytes, outside the standard.
        4 => matching("\x1b\\[[<=>?]?([0-9]{0,3}[;:]){0,3}[0-9]{0,3}[ -/]{0,2}[@-~]")
            .prop_filter("it goes on", |text| {
                !["\x1b[M", "\x1b[[", "\x1b[200~"].contains(&text.as_str())
            }),
        1 => matching("\x1b[NO][0-9;]{0,3}[@-~]"),
        1 => matching("\x1b[ -/]{1,2}[0-~]"),
        2 => matching("\x1b[\\]PX^_][ -~é\t\n]{0,30}(\x07|\x1b\\\\)"),
    ]
}

/// Whether a sequence has the form in which xterm, rxvt or kitty sends a key, a click or an answer.
fn may_decode_to_event(sequence: &str) -> bool {
    let is_control_sequence = sequence.starts_with("\x1b[") || sequence.starts_with("\x1bO");
    is_control_sequence && sequence.ends_with(|last| "ABCDFHZMmcu~".contains(last))
}

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn a_sequence_gives_at_most_one_event_and_never_leaks_its_bytes_as_keys(
        sequence in any_sequence(),
        chunk_size in 1..40_usize,
    ) {
        let mut events = decode_in_chunks(&format!("{sequence}l"), chunk_size);
        prop_assert_eq!(events.pop(), Some(char_event('l')));
        prop_assert!(events.len() <= usize::from(may_decode_to_event(&sequence)), "{:?}", events);
        if let [TerminalEvent::Input(Event::Key(key))] = &events[..]
            && let KeyCode::Char(character) = key.code
        {
            let code = |character: char| u32::from(character).to_string();
            let has_code_point = [character, character.to_ascii_lowercase()]
                .iter()
                .any(|character| sequence.contains(&code(*character)));
            prop_assert!(has_code_point && sequence.ends_with(['u', '~']), "{:?}", key);
        }
    }

    #[test]
    fn a_truncated_sequence_is_ignored(
        sequence in any_sequence(),
        cut in any::<prop::sample::Index>(),
    ) {
        let start = &sequence.as_bytes()[..2 + cut.index(sequence.len() - 2)];
        let mut decoder = InputDecoder::default();
        prop_assert_eq!(decoder.feed(start), []);
        prop_assert_eq!(decoder.flush_on_timeout(), []);
        prop_assert_eq!(decoder.feed(b"l"), [char_event('l')]);
    }

    #[test]
    fn ctrl_c_is_read_after_any_bytes(
        bytes in prop::collection::vec(
            prop_oneof![any::<u8>(), prop::sample::select(&b"\x1b\x1b\x1b[[O]M;?<0129u~"[..])],
            0..30,
        ),
    ) {
        let mut decoder = InputDecoder::default();
        decoder.feed(&bytes);
        let last = decoder.feed(b"\x03").pop();
        let with_alt = modified_key_event(CONTROL | ALT, KeyCode::Char('c'));
        prop_assert!(last == Some(ctrl_c()) || last == Some(with_alt), "{:?}", last);
    }
}
